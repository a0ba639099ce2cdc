// Drop, paste or choose files for a text that is being written, or as the editor's evidence. See files/attach.html.

import { transfer } from "./transfer.js";

const visited = new WeakSet(); // Text that was never entered has no caret, so files go at its end.
let count = 0;

function send(place, file) {
  const sensitivity = place.closest("form").elements.sensitivity?.value ?? "";
  return transfer(place, file, { draft: "true", sensitivity, thread_id: place.dataset.thread });
}

function write(area, text, start, end, caret) {
  const isCaretBehind = area.selectionStart === end && area.selectionEnd === end;
  // "preserve" would turn such a caret into a selection of the new text, which the next key would replace.
  area.setRangeText(text, start, end, isCaretBehind ? "end" : caret);
  area.dispatchEvent(new Event("input", { bubbles: true }));
}

// A marker keeps the file's place at the caret while the writer goes on typing.
async function insert(place, area, file, separator) {
  const marker = `[Uploading file ${++count}…]`;
  write(area, separator + marker, area.selectionEnd, area.selectionEnd, "end");
  function settle(text) {
    const start = area.value.indexOf(marker);
    if (start >= 0) write(area, text, start, start + marker.length, "preserve");
    else if (text) write(area, text, area.selectionEnd, area.selectionEnd, "end");
  }
  area.form.addEventListener("transfer:abandoned", () => settle(""), { once: true });
  settle((await send(place, file))?.markdown ?? "");
}

async function cite(place, file) {
  const answer = await send(place, file);
  if (!answer) return;
  const form = place.closest("form");
  const name = `evidence:${answer.id}`;
  const rows = form.querySelector("[data-draft-rows=evidence]");
  if (!form.elements[name]) rows.append(Object.assign(document.createElement("input"), { type: "hidden", name }));
  rows.dispatchEvent(new Event("evidence:uploaded", { bubbles: true }));
}

function attach(place, files, area = place.closest("form").elements[place.dataset.attach]) {
  if (place.dataset.attach === "evidence") return [...files].forEach((file) => cite(place, file));
  const isAppended = !visited.has(area) && area !== document.activeElement && area.value;
  if (isAppended) area.setSelectionRange(area.value.length, area.value.length);
  area.focus();
  [...files].forEach((file, index) => insert(place, area, file, index || isAppended ? "\n\n" : ""));
}

// Where files that land on this element go: the evidence card, the Markdown field itself, or the form's main text.
function destinationOf(element) {
  const place = element.closest?.(".card:has([data-attach]), form")?.querySelector("[data-attach]");
  return place && { place, area: element.matches("textarea[name$=_md]") ? element : undefined };
}

document.addEventListener("focusout", ({ target }) => visited.add(target));

document.addEventListener("click", ({ target }) => {
  target.closest("[data-choose]")?.closest("[data-attach]").querySelector("input").click();
});

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-attach] input")) return;
  attach(target.closest("[data-attach]"), target.files);
  target.value = "";
});

document.addEventListener("paste", (event) => {
  const { files, types } = event.clipboardData;
  const { place, area } = destinationOf(event.target) ?? {};
  // Office programs put a picture of the copied text beside the text itself.
  const isText = types.includes("text/plain") && types.includes("text/html");
  if (!area || !files.length || isText) return;
  event.preventDefault();
  attach(place, files, area);
});

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    const { place, area } = destinationOf(event.target) ?? {};
    if (!place || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    place.classList.toggle("is-target", type === "dragover");
    if (type === "drop") attach(place, event.dataTransfer.files, area);
  });
}

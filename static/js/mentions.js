// Suggests members after an @, in any textarea whose data-mentions says where to ask.

const TYPED = /(?<![\w.+/@`-])@([\p{L}\p{N}._-]{0,40})$/u;
const list = Object.assign(document.createElement("div"), {
  id: "cx-mentions",
  className: "menu-list mention-list",
  role: "listbox",
  ariaLabel: "Members",
});
let field, asking;

const typed = () => TYPED.exec(field.value.slice(0, field.selectionStart))?.[1];

function close() {
  asking?.abort();
  list.remove();
  field?.removeAttribute("aria-controls");
  field?.removeAttribute("aria-activedescendant");
}

function point(option) {
  for (const other of list.children) other.ariaSelected = String(other === option);
  field.setAttribute("aria-activedescendant", option.id);
}

function choose(option) {
  const [start, end] = [typed(), field.selectionStart];
  if (start !== undefined) field.setRangeText(`${option.dataset.handle} `, end - start.length, end, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

function show(members) {
  if (!members.length) return close();
  list.replaceChildren();
  for (const { handle, display_name } of members) {
    const option = Object.assign(document.createElement("div"), { id: `cx-mention-${handle}`, role: "option" });
    option.textContent = `${display_name} @${handle}`;
    option.dataset.handle = handle;
    list.append(option);
  }
  field.after(list);
  field.setAttribute("aria-controls", list.id);
  point(list.firstChild);
}

document.addEventListener("input", async ({ target }) => {
  if (!target.matches("textarea[data-mentions]")) return;
  field = target;
  if (typed() === undefined) return close();
  asking?.abort();
  const { signal } = (asking = new AbortController());
  try {
    const response = await fetch(`${field.dataset.mentions}?q=${encodeURIComponent(typed())}`, { signal });
    show((await response.json()).members);
  } catch {
    if (!signal.aborted) close(); // A handle typed in full works without suggestions.
  }
});

document.addEventListener("keydown", (event) => {
  if (!list.isConnected || event.target !== field || event.isComposing) return;
  const current = list.querySelector('[aria-selected="true"]');
  if (event.key === "ArrowDown") point(current.nextSibling ?? list.firstChild);
  else if (event.key === "ArrowUp") point(current.previousSibling ?? list.lastChild);
  else if (event.key === "Enter" || event.key === "Tab") choose(current);
  else if (event.key === "Escape") close();
  else return;
  event.preventDefault();
});

list.addEventListener("mousedown", (event) => {
  event.preventDefault(); // Keeps the focus in the text.
  if (event.target.dataset.handle) choose(event.target);
});
document.addEventListener("focusout", ({ target }) => target === field && close());

// Makes the search field a combobox that suggests artifacts, and lets "/" reach it.

const PAUSE_MS = 120;

const field = document.getElementById("cx-search");
const list = document.getElementById("cx-suggestions");
const count = document.getElementById("cx-suggestions-count");
let timer, request;

const options = () => [...list.querySelectorAll("[role=option]")];
const selected = () => list.querySelector("[aria-selected=true]");

function select(option) {
  selected()?.setAttribute("aria-selected", "false");
  option?.setAttribute("aria-selected", "true");
  if (option) field.setAttribute("aria-activedescendant", option.id);
  else field.removeAttribute("aria-activedescendant");
}

function setOpen(isOpen) {
  select(null);
  list.hidden = !isOpen;
  field.setAttribute("aria-expanded", isOpen);
  count.textContent = isOpen ? `Suggestions: ${options().length}` : "";
}

function cancel() {
  clearTimeout(timer);
  request?.abort();
}

function close() {
  cancel();
  setOpen(false);
}

async function load() {
  cancel();
  request = new AbortController();
  try {
    const address = `${field.dataset.suggestions}?${new URLSearchParams({ q: field.value })}`;
    const response = await fetch(address, { signal: request.signal, redirect: "error" });
    list.innerHTML = response.ok ? await response.text() : "";
    setOpen(options().length > 0);
  } catch (error) {
    // Offline or signed out. Enter still searches, and that page says what is wrong.
    if (error.name !== "AbortError") setOpen(false);
  }
}

function move(step) {
  const stops = [null, ...options()]; // The field itself is the stop between the last option and the first.
  select(stops.at((stops.indexOf(selected()) + step) % stops.length));
}

field.addEventListener("input", () => {
  cancel();
  select(null);
  if (field.value.trim()) timer = setTimeout(load, PAUSE_MS);
  else setOpen(false);
});

field.addEventListener("keydown", (event) => {
  if (event.isComposing) return; // These keys belong to the input method then.
  if (event.key === "ArrowDown" && list.hidden) load();
  else if (list.hidden) return;
  else if (event.key === "ArrowDown") move(1);
  else if (event.key === "ArrowUp") move(-1);
  else if (event.key === "Escape") close();
  else if (event.key === "Enter" && selected()) selected().click();
  else return;
  event.preventDefault();
});

field.addEventListener("blur", close);
list.addEventListener("mousedown", (event) => event.preventDefault()); // A blur would hide the option before its click.

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.closest("input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]");
  if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  field.focus();
  field.select();
});

field.setAttribute("role", "combobox");
field.setAttribute("aria-autocomplete", "list");
field.setAttribute("aria-controls", list.id);
field.setAttribute("aria-keyshortcuts", "/");
document.getElementById("cx-search-key").hidden = false;
setOpen(false);

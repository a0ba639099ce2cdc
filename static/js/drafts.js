// Keeps what is typed into any <form data-draft="key"> in this browser, per person, until the server has saved it.
//
// Hidden fields are kept too, so a restored draft still names the version that it was based on. Fields that come and
// go stand in an element with data-draft-rows="name prefix"; they return as hidden inputs, and `draft:restored` tells
// the page to draw them. cortex/web/typed_text.py sets the cookies that say what was saved and who signed out.

const PREFIX = "cx-draft:";
const KEPT_FOR = 30 * 24 * 60 * 60 * 1000;
const UNKEPT = ["csrfmiddlewaretoken", "draft_id"];
const { person, resumes } = document.querySelector("meta[name=cx-drafts]").dataset;
const ids = new WeakMap(); // Each tab has its own draft of a form, so that two tabs never overwrite each other.

function stored() {
  try {
    const names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
    return names.map((name) => JSON.parse(localStorage[name])).sort((a, b) => b.at - a.at);
  } catch {
    return []; // The browser allows no storage.
  }
}

const forget = (id) => localStorage.removeItem(PREFIX + id);
const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const isKept = (field) => field.name && !UNKEPT.includes(field.name) && !field.matches("button, [type=password], [type=file]");
const isTick = (field) => field.type === "checkbox" || field.type === "radio";

function valuesOf(form) {
  const fields = [...form.elements].filter((field) => isKept(field) && (!isTick(field) || field.checked));
  return fields.map((field) => [field.name, field.value]);
}

function tidy() {
  const cookies = new Map(document.cookie.split("; ").map((cookie) => cookie.split("=")));
  for (const draft of stored()) {
    const isOver = cookies.has(`cx_done_${draft.id}`) || cookies.has(`cx_done_${draft.person}`);
    if (isOver || Date.now() - draft.at > KEPT_FOR) forget(draft.id);
  }
  for (const name of cookies.keys()) if (name.startsWith("cx_done_")) document.cookie = `${name}=; max-age=0; path=/`;
}

function useId(form, id) {
  ids.set(form, id);
  const field = form.elements.draft_id ?? form.appendChild(make("input", { type: "hidden", name: "draft_id" }));
  field.value = id;
}

function keep(form) {
  if (!ids.has(form)) return;
  const id = ids.get(form);
  const hasText = [...form.querySelectorAll("textarea, input[type=text]")].some((field) => field.value.trim());
  try {
    if (!hasText) return forget(id);
    localStorage[PREFIX + id] = JSON.stringify({ id, person, key: form.dataset.draft, at: Date.now(), values: valuesOf(form) });
  } catch {
    if (form.querySelector(".draft-unkept")) return;
    const textContent = "This browser can’t keep a copy of your text. Save before you close the tab.";
    form.prepend(make("p", { className: "notice notice-warning draft-unkept", role: "status", textContent }));
  }
}

function restore(form, draft) {
  for (const rows of form.querySelectorAll("[data-draft-rows]")) {
    const own = draft.values.filter(([name]) => name.startsWith(rows.dataset.draftRows));
    rows.replaceChildren(...own.map(([name, value]) => make("input", { type: "hidden", name, value })));
  }
  for (const field of [...form.elements].filter(isKept)) {
    const values = draft.values.filter(([name]) => name === field.name).map(([, value]) => value);
    if (isTick(field)) field.checked = values.includes(field.value);
    else if (values.length) field.value = values[0];
  }
  useId(form, draft.id);
  form.dispatchEvent(new CustomEvent("draft:restored", { bubbles: true }));
  form.querySelector("textarea")?.focus();
}

function offer(form, draft) {
  const when = new Date(draft.at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const [base, now] = [new Map(draft.values).get("expected_version"), form.elements.expected_version?.value];
  const caveat = base === now ? "" : ` It was based on version ${base}, and there is now a version ${now}.`;
  const notice = make("div", { className: "notice row", role: "status" });
  const button = (textContent, act) =>
    make("button", { type: "button", className: "button button-small", textContent, onclick: () => (notice.remove(), act()) });
  notice.append(
    make("span", { textContent: `You have unsaved text from ${when}.${caveat}` }),
    button("Restore", () => restore(form, draft)),
    button("Discard", () => forget(draft.id)),
  );
  form.prepend(notice);
  form.closest("details")?.setAttribute("open", "");
}

function watchForms() {
  const forms = [...document.querySelectorAll("form[data-draft]")].filter((form) => !ids.has(form));
  const mine = person && forms.length ? stored().filter((draft) => draft.person === person) : [];
  for (const form of person ? forms : []) {
    const drafts = mine.filter((draft) => draft.key === form.dataset.draft);
    const shown = JSON.stringify(valuesOf(form));
    const continued = drafts.find((draft) => draft.id === resumes || JSON.stringify(draft.values) === shown);
    useId(form, continued?.id ?? newId());
    const other = drafts.find((draft) => draft !== continued);
    if (other) offer(form, other);
  }
}

for (const type of ["input", "submit"]) {
  document.addEventListener(type, (event) => keep(event.target.closest("form")), true);
}
document.addEventListener("htmx:beforeOnLoad", ({ detail: { elt, xhr } }) => {
  if (ids.has(elt) && xhr.status < 300) forget(ids.get(elt));
});
document.addEventListener("htmx:afterSettle", watchForms);
tidy();
watchForms();

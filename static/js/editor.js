// What the editor adds to its plain form. htmx attributes in the templates do the previewing and searching.

const form = document.getElementById("cx-editor");
const { body_md: body, type } = form.elements;
const status = document.getElementById("cx-preview-status");
const starters = new Map([...form.querySelectorAll("[data-starter]")].map((t) => [t.dataset.starter, t.content.textContent]));
const isUntouched = () => !body.value.trim() || [...starters.values()].includes(body.value);

function write(text) {
  body.value = text;
  body.dispatchEvent(new Event("input", { bubbles: true }));
}

type?.addEventListener("change", () => isUntouched() && write(starters.get(type.value)));

document.getElementById("cx-use-starter")?.addEventListener("click", (event) => {
  event.preventDefault();
  const starter = starters.get(type.value);
  if (isUntouched()) write(starter);
  else if (!body.value.includes(starter)) write(`${body.value}\n\n${starter}`);
});

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches("input")) return;
  event.preventDefault();
  if (["ref", "note"].includes(event.target.name)) document.getElementById("cx-cite").click();
});

// Signing in again changes the token. These requests write nothing, so they may take up the new one unasked.
form.addEventListener("htmx:configRequest", ({ detail }) => {
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
  if (token) detail.parameters.csrfmiddlewaretoken = token;
});

form.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.target.id !== "cx-preview") return;
  status.textContent = detail.successful ? "" : "The preview is out of date. What you typed is still here.";
});

form.addEventListener("htmx:afterSettle", ({ target, detail }) => {
  if (target.id !== "cx-cited") return;
  form.dispatchEvent(new Event("input")); // The kept draft follows the list.
  if (detail.requestConfig.triggeringEvent?.type === "click") form.elements.ref.focus();
});

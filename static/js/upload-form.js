// Gives a plain upload form a size check, progress bars and, where it allows them, several files at once.

import { transfer } from "./transfer.js";

for (const input of document.querySelectorAll(".upload-form[data-several] [type=file]")) input.multiple = true;

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.matches(".upload-form")) return;
  event.preventDefault();
  const fields = Object.fromEntries(new FormData(form));
  form.querySelector(".transfers").replaceChildren();
  const answers = await Promise.all([...form.elements.file.files].map((file) => transfer(form, file, fields)));
  if (!answers.length || !answers.every(Boolean)) {
    // The page stays, so that the refusals can be read.
    const stored = answers.filter(Boolean).length;
    if (stored) form.querySelector(".upload-outcome").textContent = `${stored} of ${answers.length} files arrived. Reload the page to see them.`;
  } else if (answers.length > 1) location.reload();
  else location.assign(answers[0].location);
});

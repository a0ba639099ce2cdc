// What htmx leaves to do around comments: cancelling, focus, and saying that a request failed.

document.addEventListener("click", (event) => {
  const slot = event.target.closest("[data-cancel]")?.closest(".comment-slot");
  if (!slot) return;
  event.preventDefault();
  slot.replaceChildren();
  slot.closest(".comment").querySelector(".comment-actions a").focus();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.closest(".comment-form")?.requestSubmit();
});

// A refused form comes back with an error's status, which htmx would discard.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.xhr.getResponseHeader("HX-Retarget")?.startsWith("#cx-form-")) {
    Object.assign(detail, { shouldSwap: true, isError: false });
  }
});

document.addEventListener("draft:restored", ({ target }) => {
  if (target.elements.quote?.value) target.elements.quote.closest("details").open = true;
});

// The control that had the focus was swapped away.
document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (document.activeElement !== document.body) return;
  if (target.matches(".conversation")) target.focus();
  if (target.matches(".discussion")) [...target.querySelectorAll(".conversation")].at(-1)?.focus();
});

function reportFailure({ target, detail }) {
  const place = target.closest(".comment-form, .comment");
  if (!place || detail.xhr.getResponseHeader("Cortex-Sign-In")) return; // An expired sign-in has its own notice.
  place.querySelector(":scope > .notice-error")?.remove();
  const notice = Object.assign(document.createElement("p"), { className: "notice notice-error", role: "alert" });
  notice.textContent = "That didn’t go through. Try again, or reload the page.";
  place.prepend(notice);
}
document.addEventListener("htmx:responseError", reportFailure);
document.addEventListener("htmx:sendError", reportFailure);

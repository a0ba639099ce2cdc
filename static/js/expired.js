// An htmx request that meets an expired sign-in leaves the page, and what is typed into it, as it is.

document.addEventListener("htmx:responseError", ({ detail: { elt, xhr } }) => {
  const signIn = xhr.getResponseHeader("Cortex-Sign-In");
  if (!signIn) return;
  // Sent the ordinary way, the form is refused again, with a page that holds its text and asks what to do.
  if (elt.matches("form[method=post]")) return HTMLFormElement.prototype.submit.call(elt);
  if (document.getElementById("cx-expired")) return;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const notice = make("p", { id: "cx-expired", className: "notice notice-warning" });
  const link = make("a", { href: signIn, target: "_blank", textContent: "Sign in in a new tab" });
  notice.append("Your sign-in has expired. ", link, ", then carry on here.");
  document.getElementById("cx-messages").append(notice);
});

document.addEventListener("htmx:afterSwap", () => document.getElementById("cx-expired")?.remove());

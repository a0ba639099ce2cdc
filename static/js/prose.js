// Small comforts in rendered Markdown. The text reads well without them.

for (const heading of document.querySelectorAll("#cx-body :is(h1, h2, h3, h4, h5, h6)[id]")) {
  const href = `#${encodeURIComponent(heading.id)}`;
  const link = Object.assign(document.createElement("a"), { href, className: "heading-link" });
  link.ariaLabel = "Link to this section";
  heading.append(link);
}

function describeInstead(image) {
  const isLink = /^https?:/.test(image.src) && new URL(image.src).origin !== location.origin && !image.closest("a");
  const standIn = document.createElement(isLink ? "a" : "span");
  if (isLink) Object.assign(standIn, { href: image.src, rel: "noopener noreferrer" });
  standIn.toggleAttribute("data-file", image.matches('[src^="/files/"]'));
  image.replaceWith(Object.assign(standIn, { className: "absent-image", textContent: image.alt || "Image" }));
}

// An image's error doesn't bubble, and may have come before this script.
document.addEventListener("error", ({ target }) => target.matches(".prose img") && describeInstead(target), true);
for (const image of document.querySelectorAll(".prose img")) {
  if (image.complete && !image.naturalWidth) describeInstead(image);
}

// Paper can't be unfolded.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll(".prose details:not([open], [name], .diagram > *)");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});

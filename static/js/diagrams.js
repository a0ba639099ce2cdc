// Shows each `pre.mermaid` as an image, whenever it enters the page. Mermaid itself runs in a sandboxed frame,
// which is loaded for the first diagram. Labels come from CSS, so the text that comments are anchored in stays as it is.

const FRAME_URL = document.querySelector("script[data-diagram-frame]").dataset.diagramFrame;
const PATIENCE_MS = 20_000;
const REMEMBERED = 50;

const drawings = new Map(); // By source, because a live preview sends the same diagram again and again.
const seen = new WeakSet();
let frame;
let queue = Promise.resolve();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function openFrame() {
  return new Promise((resolve) => {
    const made = element("iframe", { className: "diagram-frame", sandbox: "allow-scripts", src: FRAME_URL });
    Object.assign(made, { title: "Diagram renderer", inert: true, ariaHidden: "true" });
    made.addEventListener("load", () => resolve(made.contentWindow));
    document.body.append(made);
  });
}

async function draw(source) {
  const renderer = await (frame ??= openFrame());
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => resolve(data);
    setTimeout(resolve, PATIENCE_MS, { error: "It took too long." });
    renderer.postMessage(source, "*", [port2]); // A sandboxed frame has no origin to name.
  });
}

async function show(pre) {
  if (!pre.isConnected) return;
  const source = pre.textContent;
  const drawing = drawings.get(source) ?? (await draw(source));
  if (drawing.error) {
    pre.dataset.problem = `This diagram could not be drawn. ${drawing.error}`;
    return;
  }
  drawings.set(source, drawing);
  if (drawings.size > REMEMBERED) drawings.delete(drawings.keys().next().value);

  const address = ({ svg }) => `data:image/svg+xml,${encodeURIComponent(svg)}`;
  const picture = element(
    "picture",
    {},
    element("source", { media: "screen and (prefers-color-scheme: dark)", srcset: address(drawing.dark) }),
    element("img", { src: address(drawing.light), alt: drawing.light.description || "Diagram; its source follows" }),
  );
  const details = element("details", {}, element("summary", { ariaLabel: "Diagram source" }));
  pre.replaceWith(element("figure", { className: "diagram" }, picture, details));
  details.append(pre);
}

function showNew() {
  for (const pre of document.querySelectorAll("pre.mermaid")) {
    if (seen.has(pre)) continue;
    seen.add(pre);
    queue = queue.then(() => show(pre)).catch(reportError);
  }
}

showNew();
new MutationObserver(showNew).observe(document.body, { childList: true, subtree: true });

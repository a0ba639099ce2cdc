// Runs in the sandboxed frame, and answers a diagram's source with SVG. A module would need CORS there.

const SETTINGS = {
  startOnLoad: false,
  securityLevel: "strict",
  htmlLabels: false,
  suppressErrorRendering: true,
  maxTextSize: 50_000,
  maxEdges: 500,
  fontFamily: "system-ui, sans-serif",
};
// Mermaid would drop or obey a tag in a label, such as the end of `List<Order>`. Arrows, <br> and <<kind>> stay.
const TAG = /(?<!<)<(\/?(?!br\b)[a-z]\w*(?:[\s,][^<>\n]*)?\/?)(?<![-=])>/gi;
let drawn = 0;

async function draw(source, theme) {
  // `secure` lists what a diagram's own front matter may not change.
  mermaid.initialize({ ...SETTINGS, theme, secure: ["secure", "theme", ...Object.keys(SETTINGS)] });
  const { svg } = await mermaid.render(`diagram-${++drawn}`, source.replace(TAG, "#lt;$1#gt;"));
  // Mermaid writes HTML, sized by its container. An image has to be XML, with a size of its own.
  const root = new DOMParser().parseFromString(svg, "text/html").querySelector("svg");
  const { width, height } = root.viewBox.baseVal;
  if (width && height) {
    root.setAttribute("width", Math.ceil(width));
    root.setAttribute("height", Math.ceil(height));
  }
  const description = [...root.querySelectorAll(":scope > title, :scope > desc")].map((part) => part.textContent);
  return { svg: new XMLSerializer().serializeToString(root), description: description.join(". ") };
}

addEventListener("message", async ({ source: sender, data: source, ports: [port] }) => {
  if (sender !== parent) return;
  try {
    if (source.length > SETTINGS.maxTextSize) throw new Error(`It is over ${SETTINGS.maxTextSize} characters long.`);
    port.postMessage({ light: await draw(source, "neutral"), dark: await draw(source, "dark") });
  } catch (error) {
    port.postMessage({ error: String(error.message).split("\n")[0].slice(0, 120) });
  }
});

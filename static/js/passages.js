// Highlights the passages that the server found, and turns a selection into a quote.
// Text is read as in cortex/discussions/passages.py: without diagrams, and without whitespace.

const NOT_TEXT = ".mermaid, .diagram, svg, button, [aria-hidden='true']";
const CONTEXT_LENGTH = 200;
const body = document.getElementById("cx-body");
const form = () => document.getElementById("cx-quote")?.form;
const squeezed = (text) => text.replace(/[\s\x85]+/g, "");

function textNodes() {
  const walker = document.createTreeWalker(body, NodeFilter.SHOW_TEXT);
  const nodes = [];
  while (walker.nextNode()) if (!walker.currentNode.parentElement.closest(NOT_TEXT)) nodes.push(walker.currentNode);
  return nodes;
}

// Where in a node its nth character that is not whitespace stands.
const offsetOf = (node, n) => [...node.data.matchAll(/[^\s\x85]/g)][n].index;

function highlight(conversation) {
  const nodes = textNodes();
  const text = nodes.map((node) => squeezed(node.data)).join("");
  const words = squeezed(conversation.dataset.quote);
  let start = text.indexOf(words);
  for (let n = Number(conversation.dataset.place); n > 0 && start >= 0; n--) start = text.indexOf(words, start + words.length);
  if (start < 0) return;

  const marks = [];
  for (const node of nodes) {
    const length = squeezed(node.data).length;
    const [from, to] = [Math.max(start, 0), Math.min(start + words.length, length)];
    if (from < to) {
      const range = new Range();
      range.setStart(node, start < 0 ? 0 : offsetOf(node, from));
      range.setEnd(node, start + words.length > length ? node.length : offsetOf(node, to - 1) + 1);
      const mark = Object.assign(document.createElement("mark"), { className: "passage", tabIndex: -1 });
      mark.onclick = () => getSelection().isCollapsed && conversation.focus();
      range.surroundContents(mark);
      marks.push(mark);
    }
    start -= length;
  }
  Object.assign(conversation.querySelector("[data-show-passage]"), { hidden: false, onclick: () => marks[0].focus() });
}

function refresh() {
  for (const mark of body.querySelectorAll("mark.passage")) mark.replaceWith(...mark.childNodes);
  body.normalize();
  document.querySelectorAll(".conversation[data-quote]").forEach(highlight);
  const pick = document.querySelector("[data-pick-passage]");
  if (pick) Object.assign(pick, { hidden: false, onclick: startPicking });
}

// The selected part of the text, with what stands before and after it.
function selected() {
  const selection = getSelection();
  if (selection.isCollapsed || !form() || !selection.getRangeAt(0).intersectsNode(body)) return null;
  const range = selection.getRangeAt(0);
  let [prefix, quote, suffix] = ["", "", ""];
  for (const node of textNodes()) {
    if (!range.intersectsNode(node)) {
      if (range.comparePoint(node, 0) < 0) prefix += node.data;
      else suffix += node.data;
      continue;
    }
    const from = node === range.startContainer ? range.startOffset : 0;
    const to = node === range.endContainer ? range.endOffset : node.length;
    prefix += node.data.slice(0, from);
    quote += node.data.slice(from, to);
    suffix += node.data.slice(to);
  }
  if (!quote.trim()) return null;
  return {
    quote: quote.trim().replace(/\s+/g, " "),
    quote_prefix: squeezed(prefix).slice(-CONTEXT_LENGTH),
    quote_suffix: squeezed(suffix).slice(0, CONTEXT_LENGTH),
    quote_version: body.dataset.version,
  };
}

function quoteSelection() {
  const passage = selected();
  if (!passage) return;
  const fields = form().elements;
  for (const [name, value] of Object.entries(passage)) fields[name].value = value;
  fields.quote.closest("details").open = true;
  getSelection().removeAllRanges();
  fields.body_md.focus();
  fields.body_md.dispatchEvent(new Event("input", { bubbles: true }));
}

const offer = Object.assign(document.createElement("button"), {
  className: "button button-primary button-small passage-offer",
  textContent: "Comment on this",
  ariaKeyShortcuts: "C",
  hidden: true,
  onmousedown: (event) => event.preventDefault(), // Pressing it would clear the selection.
  onclick: quoteSelection,
});

function placeOffer() {
  offer.hidden = !selected();
  if (offer.hidden) return;
  const box = getSelection().getRangeAt(0).getBoundingClientRect();
  offer.style.top = `${box.bottom + scrollY + 6}px`;
  offer.style.left = `${Math.max(8, Math.min(box.right, innerWidth - 24) - offer.offsetWidth) + scrollX}px`;
}

// Browsers extend a selection by keyboard, but most can't start one.
const keys = Object.assign(document.createElement("p"), { className: "notice passage-keys", role: "status" });
let blockNumber = 0;

function pickBlock(step) {
  const blocks = [...body.querySelectorAll("p, li, h1, h2, h3, h4, h5, h6, td, th, dt, dd, pre:not(.mermaid)")];
  blockNumber = Math.max(0, Math.min(blockNumber + step, blocks.length - 1));
  if (!blocks.length) return;
  getSelection().selectAllChildren(blocks[blockNumber]);
  blocks[blockNumber].scrollIntoView({ block: "center" });
}

function pickWord(direction) {
  const selection = getSelection();
  if (direction === "forward" && selection.focusNode.nodeType === Node.TEXT_NODE) selection.collapseToEnd();
  else selection.collapseToStart();
  if (direction === "backward") selection.modify("move", "backward", "word");
  selection.modify("extend", "forward", "word");
}

function startPicking() {
  body.tabIndex = -1;
  body.focus();
  keys.textContent = "↑ ↓ choose a paragraph, ← → a word, and Shift extends. Enter comments on it. Esc goes back.";
  body.addEventListener("blur", () => keys.replaceChildren(), { once: true });
  pickBlock(0);
}

const WHILE_PICKING = {
  ArrowDown: () => pickBlock(1),
  ArrowUp: () => pickBlock(-1),
  ArrowRight: () => pickWord("forward"),
  ArrowLeft: () => pickWord("backward"),
  Enter: quoteSelection,
  Escape: () => document.querySelector("[data-pick-passage]").focus(),
};

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey || event.target.matches("input, textarea")) return;
  const action = event.key === "c" && selected() ? quoteSelection : keys.textContent && WHILE_PICKING[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

if (body) {
  document.querySelector("main").append(offer, keys);
  document.addEventListener("selectionchange", placeOffer);
  document.addEventListener("keydown", onKey);
  document.addEventListener("htmx:afterSettle", ({ target }) => target.closest(".discussion") && refresh());
  document.addEventListener("input", ({ target }) => {
    // Words typed over a selection's quote no longer have its surroundings.
    if (target.id === "cx-quote" && target === document.activeElement) {
      form().elements.quote_prefix.value = form().elements.quote_suffix.value = "";
    }
  });
  refresh();
}

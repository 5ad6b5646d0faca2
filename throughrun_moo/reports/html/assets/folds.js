// Detail that opens on a click. Folds of one name open together, and stay so when they are redrawn.
"use strict";

const IS_WIDE = matchMedia("(min-width: 821px)").matches;
/** @type {Map<string, boolean>} Whether each is open, by its name, where the reader has chosen. */
const chosenFolds = new Map();

/**
 * `data-opens` says when a fold is open at first: `always`, or on a `wide` screen.
 * @param {HTMLElement} node
 */
const opensAtFirst = ({ dataset: { opens } }) => opens === "always" || (opens === "wide" && IS_WIDE);

/** @param {HTMLElement} node */
const shouldBeOpen = (node) => chosenFolds.get(node.dataset.fold ?? "") ?? opensAtFirst(node);

function applyFolds() {
  for (const node of document.querySelectorAll("details")) if (node.dataset.fold) node.open = shouldBeOpen(node);
}

/**
 * @param {string} name
 * @param {string} title
 * @param {Child} content
 * @param {"wide" | "always"} [opens]
 */
function fold(name, title, content, opens) {
  const node = el("details", { "data-fold": name, "data-opens": opens }, el("summary", {}, title), el("div", { class: "part" }, content));
  node.toggleAttribute("open", shouldBeOpen(node));
  return node;
}

/** @param {Event} event Scripts cause it too, but only the reader takes a fold out of step. */
function onToggle({ target: node }) {
  if (!(node instanceof HTMLDetailsElement && node.dataset.fold && node.isConnected)) return;
  if (node.open !== shouldBeOpen(node)) {
    chosenFolds.set(node.dataset.fold, node.open);
    applyFolds();
    saveView();
  }
  if (node.open) refit(node);
}

/**
 * Gives the tables, plots and maps of a part that was hidden the width that they have now.
 * @param {Element} part
 */
function refit(part) {
  fitTables(part);
  for (const plot of part.querySelectorAll(".js-plotly-plot")) if (plot.clientWidth) Plotly.Plots.resize(plot);
  part.dispatchEvent(new Event("unfolded", { bubbles: true }));
}

/** @param {boolean} isOpen */
const foldNames = (isOpen) => [...chosenFolds].filter(([, state]) => state === isOpen).map(([name]) => name).join();

addressParts.push({
  names: ["open", "shut"],
  read: () => ({ open: foldNames(true), shut: foldNames(false) }),
  restore({ open, shut }) {
    chosenFolds.clear();
    for (const name of open?.split(",") ?? []) chosenFolds.set(name, true);
    for (const name of shut?.split(",") ?? []) chosenFolds.set(name, false);
    applyFolds();
    return true;
  },
});
addEventListener("toggle", onToggle, true);
applyFolds();

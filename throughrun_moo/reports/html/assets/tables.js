// Tables of figures, and how one that is too wide for the screen becomes a list of cards.
"use strict";

/** A table whose first columns hold words, as many as are `left`, and whose others hold figures. */
function figureTable(headings, rows, left = 1) {
  const cells = (tag, row) => row.map((cell, n) => el(tag, { class: n < left ? undefined : "number" }, cell));
  return el("div", { class: "scroll" }, el("table", {},
    el("thead", {}, el("tr", {}, cells("th", headings))),
    el("tbody", {}, rows.map((row) => el("tr", {}, cells("td", row))))));
}

/** Gives each cell its heading, which shows once the table is `stacked`. */
function labelCells(table) {
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  for (const row of table.tBodies[0].rows) [...row.cells].forEach((cell, n) => { cell.dataset.label = headings[n]; });
}

/** Stacks each table within `root` that would otherwise scroll sideways. */
function fitTables(root = document) {
  const tables = [...root.querySelectorAll(".scroll > table")].filter(({ tHead }) => tHead);
  for (const table of tables) table.classList.remove("stacked");
  const tooWide = tables.filter(({ parentElement: frame }) => frame.scrollWidth > frame.clientWidth + 1);
  for (const table of tooWide) {
    labelCells(table);
    table.classList.add("stacked");
  }
}

onNewWidth(() => fitTables());
addEventListener("scriptsrun", () => fitTables());

// What every page uses: element building, number formats and the look of the plots.
"use strict";

const INK = "#1c2430";
const PRINT_WIDTH = 670;

const byId = (id) => document.getElementById(id);

/** Build an element. Strings become text nodes, so a user's text can never become markup. */
function el(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

/** Redraws part of a page. If the focus was in it, it moves to the first match of `selector`. */
function keepingFocus(part, selector, redraw) {
  const hadFocus = part.contains(document.activeElement);
  redraw();
  if (hadFocus) part.querySelector(selector)?.focus({ preventScroll: true });
}

/** A phone's window changes its height as it scrolls, which needs no redrawing. */
function onNewWidth(redraw) {
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) redraw();
    width = innerWidth;
  });
}

/** Plotly reads labels as markup too. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const formats = [0, 1, 2, 3, 4].map((digits) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits, roundingMode: "halfEven" }));
const fixed = (value, digits) => formats[digits].format(value);
const plural = (count, noun) => `${fixed(count, 0)} ${noun}${count === 1 ? "" : "s"}`;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const distinct = (values) => [...new Set(values)];
const span = (items, value) =>
  items.reduce(([low, high], item) => [Math.min(low, value(item)), Math.max(high, value(item))], [Infinity, -Infinity]);

/** Rows as Python's `csv_text` writes them. */
function csvText(rows) {
  const cell = (value) => {
    if (typeof value === "boolean") return value ? "True" : "False";
    if (typeof value !== "string") return String(value ?? "");
    const inert = /^\s*[-=+@]/.test(value) ? `'${value}` : value; // or a spreadsheet would run it
    return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

function downloadCsv(name, rows) {
  // The byte-order mark tells Excel that the names are UTF-8.
  const href = URL.createObjectURL(new Blob(["\ufeff", csvText(rows)], { type: "text/csv" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A demand map comes as its trips and its places alone, which is far smaller than its labels. */
function labelledDemand({ trips, places, ...trace }) {
  const label = (count, from, to) => `From ${places[from]}<br>to ${places[to]}<br>${fixed(count, 0)} trips/h`;
  return {
    ...trace,
    z: trips.map((row) => row.map(Math.sqrt)),
    text: trips.map((row, from) => row.map((count, to) => label(count, from, to))),
  };
}

function draw(id, traces, layout) {
  runScripts("#plotly"); // it takes a second or two, which a page with all its plots folded is spared
  const axis = (own) => ({ gridcolor: "#e9ecf1", zeroline: false, automargin: true, ticklabelstandoff: 5, ...own, title: { standoff: 16, ...own?.title } });
  const house = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
    margin: { l: 10, r: 10, t: 28, b: 10 },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", font: { color: INK }, align: "left", namelength: -1 },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  // No toolbar, and above all no upload to plotly's cloud: fare data is often confidential.
  const config = { responsive: true, displayModeBar: false, showSendToCloud: false, plotlyServerURL: "" };
  return Plotly.react(id, traces, { ...house, ...layout, xaxis: axis(layout.xaxis), yaxis: axis(layout.yaxis) }, config);
}

function resizePlots(width) {
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    Plotly.relayout(plot, { width, height: width && plot.clientHeight, autosize: !width });
  }
}

addEventListener("beforeprint", () => resizePlots(PRINT_WIDTH));
addEventListener("afterprint", () => resizePlots(null));
/** Those in a closed fold wait until it opens. */
function drawFigures() {
  for (const [id, figure] of Object.entries(DATA.figures)) {
    if (byId(id).data || byId(id).closest("details:not([open])")) continue;
    draw(id, figure.data.map((trace) => (trace.places ? labelledDemand(trace) : trace)), figure.layout);
  }
}

for (const event of ["scriptsrun", "unfolded"]) addEventListener(event, drawFigures);

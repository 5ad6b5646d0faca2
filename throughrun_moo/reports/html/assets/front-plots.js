// The two plots of the front. Both are SVG, because remote desktops often lack WebGL.
"use strict";

const MOST_POINTS = 4000;
const MOST_LINES = 350;
const MOST_WHOLE_TICKS = 12;
const LEAST_AXIS_ROOM_PX = 75;
/** The marker and the dashes of each kind of plan that stays marked. */
const MARKS = {
  baseline: { symbol: "square", dash: "solid", fill: INK },
  optimum: { symbol: "star", dash: "longdash", fill: "#fff" },
  reference: { symbol: "diamond", dash: "dash", fill: "#fff", name: "Reference plans" },
};
/** The plans with extra services, and those without. */
const KINDS = [
  { word: "With", symbol: "circle", ink: "#0072b2", line: "rgba(0, 114, 178, 0.3)", holds: ({ extras }) => extras.length > 0 },
  { word: "Without", symbol: "triangle-up", ink: "#c2258f", line: "rgba(194, 37, 143, 0.5)", holds: ({ extras }) => !extras.length },
];

const withSymbol = ({ label, symbol }) => plain(symbol ? `${label} (${symbol})` : label);

function hoverText(plan, title) {
  const figures = setting.summaryMeasures.map((measure) => `${measure.label}: ${show(measure, plan[measure.key])}`);
  return [title ?? [], changeLines(setting, plan), figures].flat().map(plain).join("<br>");
}

/** At most `most` plans, one for each cell of a grid over `keys`, so that outliers stay. */
function thinned(plans, keys, most) {
  let kept = plans;
  const spans = keys.map((key) => span(plans, (plan) => plan[key]));
  for (let cells = 240; kept.length > most; cells *= 0.8) {
    const cell = (plan) => keys.reduce((id, key, k) => 256 * id + Math.floor(cells * along(spans[k], plan[key])), 0);
    kept = [...new Map(kept.map((plan) => [cell(plan), plan])).values()];
  }
  return kept;
}

/** The plans of each kind to draw, about `most` in all. */
const thinnedByKind = (plans, keys, most) => KINDS.map(({ holds }) => {
  const ofKind = plans.filter(holds);
  return thinned(ofKind, keys, Math.max((most * ofKind.length) / plans.length, most / 10));
});

const along = ([low, high], value) => (high > low ? (value - low) / (high - low) : 0.5);

class FrontPlots {
  /** `others` are the {title, kind, plan} that stay marked. */
  constructor(others, onSelect) {
    this.onSelect = onSelect;
    this.selected = null;
    this.own = null;
    this.marked = Object.entries(MARKS).flatMap(([kind, mark]) => {
      const entries = others.filter((entry) => entry.kind === kind);
      return entries.length ? [{ name: entries[0].title, ...mark, entries }] : [];
    });
  }

  /** The plans that the axes must reach. Under a filter, those are the baseline and the ones that pass. */
  inFrame(plans) {
    if (plans.length && plans.length < allPlans.length) return [...plans, baseline];
    return [...allPlans, ...this.marked.flatMap(({ entries }) => entries.map(({ plan }) => plan))];
  }

  drawScatter(plans) {
    const [x, y, colour] = ["x", "y", "colour"].map((axis) => measures[byId(`axis-${axis}`).value]);
    this.axes = [x, y];
    const drawn = thinnedByKind(plans, [x.key, y.key], MOST_POINTS);
    const isCurve = DATA.front.isCurve && SEARCHED.every((key) => key === x.key || key === y.key);
    if (isCurve) for (const list of drawn) list.sort((one, other) => one[x.key] - other[x.key]);
    const count = drawn.flat().length;
    const framed = this.inFrame(plans);
    const values = (list, measure) => list.map((plan) => inUnits(measure, plan[measure.key]));
    const points = (list) => ({ x: values(list, x), y: values(list, y), mode: "markers", hoverinfo: "text" });
    const limits = (measure) => span(framed, (plan) => inUnits(measure, plan[measure.key]));
    const axis = (measure) => {
      const [low, high] = limits(measure);
      const margin = 0.05 * (high - low || Math.abs(high) || 1);
      const title = { text: withSymbol(measure) };
      const wholeTicks = isCurve && !measure.digits && high - low < MOST_WHOLE_TICKS && { dtick: 1 };
      return { title, range: [low - margin, high + margin], exponentformat: "none", separatethousands: true, ...wholeTicks };
    };
    const colourAxis = () => {
      const [cmin, cmax] = limits(colour);
      const colorbar = { title: { text: plain(colour.label), side: "right" }, thickness: 10, outlinewidth: 0, xpad: 4 };
      return { cmin, cmax, colorscale: "Viridis", colorbar };
    };
    const paint = (list, ink) => (colour ? { color: values(list, colour), coloraxis: "coloraxis" } : { color: ink });
    const fronts = KINDS.map(({ word, symbol, ink }, n) => ({
      ...points(drawn[n]),
      ...(isCurve && { mode: "lines+markers", line: { color: ink, width: 2 } }),
      name: `${word} ${setting.extrasNoun}`,
      text: drawn[n].map((plan) => hoverText(plan)),
      marker: { symbol, size: (count > 500 ? 5.5 : 8) + 1.5 * n, ...paint(drawn[n], ink) },
    }));
    const marks = this.marked.map(({ name, symbol, fill, entries }) => ({
      ...points(entries.map(({ plan }) => plan)),
      name,
      text: entries.map(({ plan, title }) => hoverText(plan, title)),
      marker: { symbol, size: 11, color: fill, line: { color: INK, width: 1.5 } },
    }));
    byId("thinned").textContent = count < plans.length
      ? `Plans that overlap are drawn once: ${fixed(count, 0)} dots stand for ${fixed(plans.length, 0)} plans. Filter to see more.`
      : "Drag to zoom in, and double-click to zoom out.";
    byId("thinned").append(` An orange ring marks the selected plan. The outlined triangle is the best plan without ${setting.extrasNoun}.`);
    const layout = { xaxis: axis(x), yaxis: axis(y), ...(colour && { coloraxis: colourAxis() }), showlegend: true };
    this.plot("scatter", [...fronts, ...marks], layout, (trace, n) => drawn[trace]?.[n]);
  }

  drawParallel(plans) {
    const drawn = thinnedByKind(plans, SEARCHED, MOST_LINES);
    const count = drawn.flat().length;
    const framed = this.inFrame(plans);
    this.spans = SEARCHED.map((key) => span(framed, (plan) => plan[key]));
    const places = [...SEARCHED.keys()];
    const lines = (entries) => ({
      x: entries.flatMap(() => [...places, null]),
      y: entries.flatMap(({ plan }) => [...this.heights(plan), null]),
      text: entries.flatMap(({ plan, title }) => Array(places.length + 1).fill(hoverText(plan, title))),
      hoverinfo: "text",
    });
    const fronts = KINDS.map(({ word, line }, n) => ({
      ...lines(drawn[n].map((plan) => ({ plan }))),
      name: `${word} ${setting.extrasNoun}`,
      mode: "lines",
      line: { color: line, width: 0.6 },
    }));
    const marks = this.marked.map(({ name, symbol, fill, dash, entries }) => ({
      ...lines(entries),
      name,
      mode: "lines+markers",
      line: { color: INK, width: dash === "solid" ? 2 : 1, dash },
      marker: { symbol, size: 8, color: fill, line: { color: INK, width: 1 } },
    }));
    const annotations = SEARCHED.flatMap((key, x) => this.spans[x].map((value, end) => (
      { x, y: end, yshift: end ? 14 : -14, text: show(measures[key], value), showarrow: false })));
    const breaks = byId("parallel").clientWidth < LEAST_AXIS_ROOM_PX * SEARCHED.length ? / /g : " ";
    const ticktext = SEARCHED.map((key) => withSymbol(measures[key]).replace(breaks, "<br>"));
    const some = count < plans.length ? ` A spread of ${fixed(count, 0)} is drawn.` : "";
    byId("parallel-note").textContent = `One line is one plan, and lower is better on every axis. The selected plan is orange.${some}`;
    this.plot("parallel", [...fronts, ...marks], {
      xaxis: { range: [-0.3, places.at(-1) + 0.3], tickvals: places, ticktext, tickangle: 0, tickfont: { size: 11 }, gridcolor: "#b9c1cd", fixedrange: true },
      yaxis: { range: [-0.14, 1.14], visible: false, fixedrange: true },
      annotations,
      showlegend: true,
    }, (trace, n) => drawn[trace]?.[Math.floor(n / (places.length + 1))]);
  }

  /** The selection lies on a sheet above each plot, because any relayout redraws every point. */
  mark(plan, own) {
    Object.assign(this, { selected: plan, own });
    const place = (at, one) => at(...this.axes.map((measure) => inUnits(measure, one[measure.key])));
    const outlines = {
      scatter: (at) => `M${place(at, plan)}m-9,0a9,9 0 1 0 18,0a9,9 0 1 0 -18,0`,
      parallel: (at) => `M${this.heights(plan).map((y, x) => at(x, y)).join("L")}`,
    };
    for (const [id, outline] of Object.entries(outlines)) {
      const { xaxis, yaxis } = byId(id)?._fullLayout ?? {};
      if (!xaxis) continue;
      const at = (x, y) => [xaxis.l2p(x), yaxis.l2p(y)];
      const d = plan ? outline(at) : "";
      const rival = own && id === "scatter" ? el("svg:path", { d: `M${place(at, own)}m0,-9l8,14h-16z`, class: "rival" }) : null;
      const style = `left:${xaxis._offset}px;top:${yaxis._offset}px;width:${xaxis._length}px;height:${yaxis._length}px`;
      byId(id).querySelector(".selection")?.remove();
      byId(id).append(el("svg:svg", { class: "selection", style }, rival, ["halo", "stroke"].map((kind) => el("svg:path", { d, class: kind }))));
    }
  }

  heights(plan) {
    return SEARCHED.map((key, k) => along(this.spans[k], plan[key]));
  }

  plot(id, traces, layout, planAt) {
    draw(id, traces, layout);
    for (const event of ["plotly_click", "plotly_afterplot"]) byId(id).removeAllListeners(event);
    byId(id).on("plotly_afterplot", () => this.mark(this.selected, this.own));
    byId(id).on("plotly_click", ({ points: [point] }) => {
      const plan = point && planAt(point.curveNumber, point.pointNumber);
      if (plan) this.onSelect(plan);
    });
  }
}

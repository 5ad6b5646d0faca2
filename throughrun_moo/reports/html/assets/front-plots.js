// The two plots of the front. Both are SVG, because remote desktops often lack WebGL.
"use strict";

const MOST_POINTS = 4000;
const MOST_LINES = 350;
/** The marker and the dashes of each kind of plan that stays marked. */
const MARKS = {
  baseline: { symbol: "square", dash: "solid", fill: INK },
  independent: { symbol: "triangle-up", dash: "dot", fill: "#fff" },
  optimum: { symbol: "star", dash: "longdash", fill: "#fff" },
  reference: { symbol: "diamond", dash: "dash", fill: "#fff", name: "Reference plans" },
};

function hoverText(plan, title) {
  const figures = [...OBJECTIVES, "max_load_factor"].map((key) => `${measures[key].label}: ${show(measures[key], plan[key])}`);
  return [title ?? [], planCode(setting, plan), figures].flat().map(plain).join("<br>");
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

const span = (plans, value) =>
  plans.reduce(([low, high], plan) => [Math.min(low, value(plan)), Math.max(high, value(plan))], [Infinity, -Infinity]);
const along = ([low, high], value) => (high > low ? (value - low) / (high - low) : 0.5);

class FrontPlots {
  /** `others` are the {title, kind, plan} that stay marked. */
  constructor(plans, others, onSelect) {
    this.everything = [...plans, ...others.map(({ plan }) => plan)];
    this.spans = OBJECTIVES.map((key) => span(this.everything, (plan) => plan[key]));
    this.onSelect = onSelect;
    this.selected = null;
    this.marked = Object.entries(MARKS).flatMap(([kind, mark]) => {
      const entries = others.filter((entry) => entry.kind === kind);
      return entries.length ? [{ name: entries[0].title, ...mark, entries }] : [];
    });
  }

  drawScatter(plans) {
    const [x, y, colour] = ["x", "y", "colour"].map((axis) => measures[byId(`axis-${axis}`).value]);
    this.axes = [x, y];
    const drawn = thinned(plans, [x.key, y.key], MOST_POINTS);
    const values = (list, measure) => list.map((plan) => inUnits(measure, plan[measure.key]));
    const points = (list) => ({ x: values(list, x), y: values(list, y), mode: "markers", hoverinfo: "text" });
    const limits = (measure) => span(this.everything, (plan) => inUnits(measure, plan[measure.key]));
    const axis = (measure) => {
      const [low, high] = limits(measure);
      const margin = 0.05 * (high - low || high || 1);
      const title = { text: `${measure.label} (${measure.symbol})` };
      return { title, range: [low - margin, high + margin], exponentformat: "none", separatethousands: true };
    };
    const [cmin, cmax] = limits(colour);
    const colorbar = { title: { text: colour.label, side: "right" }, thickness: 10, outlinewidth: 0, xpad: 4 };
    const front = {
      ...points(drawn),
      showlegend: false,
      text: drawn.map((plan) => hoverText(plan)),
      marker: { size: drawn.length > 500 ? 5.5 : 8, color: values(drawn, colour), cmin, cmax, colorscale: "Viridis", colorbar },
    };
    const marks = this.marked.map(({ name, symbol, fill, entries }) => ({
      ...points(entries.map(({ plan }) => plan)),
      name,
      text: entries.map(({ plan, title }) => hoverText(plan, title)),
      marker: { symbol, size: 11, color: fill, line: { color: INK, width: 1.5 } },
    }));
    byId("thinned").textContent = drawn.length < plans.length
      ? `Plans that overlap are drawn once: ${fixed(drawn.length, 0)} dots stand for ${fixed(plans.length, 0)} plans. Filter to see more.`
      : "Drag to zoom in, and double-click to zoom out.";
    this.plot("scatter", [front, ...marks], { xaxis: axis(x), yaxis: axis(y), showlegend: true }, (n) => drawn[n]);
  }

  drawParallel(plans) {
    const drawn = thinned(plans, OBJECTIVES, MOST_LINES);
    const places = [...OBJECTIVES.keys()];
    const lines = (entries) => ({
      x: entries.flatMap(() => [...places, null]),
      y: entries.flatMap(({ plan }) => [...this.heights(plan), null]),
      text: entries.flatMap(({ plan, title }) => Array(places.length + 1).fill(hoverText(plan, title))),
      hoverinfo: "text",
    });
    const front = {
      ...lines(drawn.map((plan) => ({ plan }))),
      mode: "lines",
      showlegend: false,
      line: { color: "rgba(0, 114, 178, 0.3)", width: 0.6 },
    };
    const marks = this.marked.map(({ name, symbol, fill, dash, entries }) => ({
      ...lines(entries),
      name,
      mode: "lines+markers",
      line: { color: INK, width: dash === "solid" ? 2 : 1, dash },
      marker: { symbol, size: 8, color: fill, line: { color: INK, width: 1 } },
    }));
    const annotations = OBJECTIVES.flatMap((key, x) => this.spans[x].map((value, end) => (
      { x, y: end, yshift: end ? 14 : -14, text: show(measures[key], value), showarrow: false })));
    const ticktext = OBJECTIVES.map((key) => `${measures[key].label.replace(" ", "<br>")} (${measures[key].symbol})`);
    const some = drawn.length < plans.length ? ` A spread of ${fixed(drawn.length, 0)} is drawn.` : "";
    byId("parallel-note").textContent = `One line is one plan, and lower is better on every axis. The selected plan is orange.${some}`;
    this.plot("parallel", [front, ...marks], {
      xaxis: { range: [-0.3, places.at(-1) + 0.3], tickvals: places, ticktext, tickangle: 0, tickfont: { size: 11 }, gridcolor: "#b9c1cd", fixedrange: true },
      yaxis: { range: [-0.14, 1.14], visible: false, fixedrange: true },
      annotations,
      showlegend: true,
    }, (n) => drawn[Math.floor(n / (places.length + 1))]);
  }

  /** The selection lies on a sheet above each plot, because any relayout redraws every point. */
  mark(plan = this.selected) {
    this.selected = plan;
    const outlines = {
      scatter: (at) => `M${at(...this.axes.map((measure) => inUnits(measure, plan[measure.key])))}m-9,0a9,9 0 1 0 18,0a9,9 0 1 0 -18,0`,
      parallel: (at) => `M${this.heights(plan).map((y, x) => at(x, y)).join("L")}`,
    };
    for (const [id, outline] of Object.entries(outlines)) {
      const { xaxis, yaxis } = byId(id)._fullLayout ?? {};
      if (!xaxis) continue;
      const d = plan ? outline((x, y) => [xaxis.l2p(x), yaxis.l2p(y)]) : "";
      const style = `left:${xaxis._offset}px;top:${yaxis._offset}px;width:${xaxis._length}px;height:${yaxis._length}px`;
      byId(id).querySelector(".selection")?.remove();
      byId(id).append(el("svg:svg", { class: "selection", style }, ["halo", "stroke"].map((kind) => el("svg:path", { d, class: kind }))));
    }
  }

  heights(plan) {
    return OBJECTIVES.map((key, k) => along(this.spans[k], plan[key]));
  }

  plot(id, traces, layout, planAt) {
    draw(id, traces, layout);
    for (const event of ["plotly_click", "plotly_afterplot"]) byId(id).removeAllListeners(event);
    byId(id).on("plotly_afterplot", () => this.mark());
    byId(id).on("plotly_click", ({ points: [point] }) => point?.curveNumber === 0 && this.onSelect(planAt(point.pointNumber)));
  }
}

// One plan in words, figures and pictures, or two side by side.
"use strict";

const MOST_VIOLATIONS = 12;

/** The change from one figure to another. Lower is better for all of them. */
function changeTag(measure, value, base) {
  const points = measure.unit === "%";
  if (!points && !base) return el("span", {}, value ? "n/a" : "0.0%");
  const change = 100 * (points ? value - base : value / base - 1);
  const size = fixed(Math.abs(change), 1);
  const [sign, kind] = size === "0.0" ? ["", ""] : change < 0 ? ["-", "better"] : ["+", "worse"];
  return el("span", { class: kind }, `${sign}${size}${points ? " pt" : "%"}`);
}

function serviceTable(setting, plan) {
  const every = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  const rows = plan.services.map((service) => {
    const { route, frequency, cars, trains } = service;
    const where = route.line === null && el("small", {}, route.label === route.span ? route.kind : route.span);
    const name = el("span", { class: "service" }, swatch(serviceColour(setting, plan, service)), el("span", {}, route.label, where));
    return [name, frequency, every(Math.round(3600 / frequency)), cars, trains, trains * cars];
  });
  const total = ["All", "", "", "", fixed(sum(plan.services.map(({ trains }) => trains)), 0), fixed(plan.fleet_cars, 0)];
  return figureTable(["Service", "Trains an hour", "Every, min:s", "Cars a train", "Trains needed", "Cars needed"], [...rows, total]);
}

/** `rivals` are the baseline, and any plan beside this one. */
function measureTable(setting, plan, rivals) {
  const headings = ["", "This plan", "Baseline", ...["Change", "On the other plan"].slice(0, rivals.length)];
  return figureTable(headings, setting.measures.map((measure) => [
    [`${measure.label} `, el("i", {}, measure.symbol)],
    el("b", {}, show(measure, plan[measure.key])),
    show(measure, rivals[0][measure.key]),
    ...rivals.map((rival) => changeTag(measure, plan[measure.key], rival[measure.key])),
  ]));
}

function violationList({ violations }) {
  const more = violations.length - MOST_VIOLATIONS;
  const items = [...violations.slice(0, MOST_VIOLATIONS).map(({ message }) => message), ...(more > 0 ? [`and ${more} more`] : [])];
  return violations.length > 0 && el("div", { class: "verdict bad" },
    el("b", {}, `This plan breaks ${plural(violations.length, "limit")}`),
    el("ul", {}, items.map((text) => el("li", {}, `${text}.`))));
}

/** `shown` holds one or two of {title, plan}. Each plan's score is under `weights`. */
function planView(setting, baseline, shown, weights = setting.weights) {
  const plans = shown.map(({ plan }) => plan);
  const top = 1.03 * Math.max(setting.limit, ...[baseline, ...plans].map((plan) => plan.max_load_factor));
  const today = servicesByLine(setting, baseline);
  const cards = shown.map(({ title, plan }, n) => {
    const byLine = servicesByLine(setting, plan);
    const diagram = lineDiagram(setting, plan, byLine);
    const rivals = [baseline, ...plans.filter((_, other) => other !== n)];
    const tables = [serviceTable(setting, plan), measureTable(setting, plan, rivals)];
    const key = el("div", { class: "key" }, serviceKey(setting, plan));
    // Two strips fit beside the tables, and more need the whole width.
    const overview = setting.lines.length > 2
      ? [el("div", { class: "columns" }, tables), [el("h3", {}, "Where the trains run"), key, diagram]]
      : [el("div", { class: "columns" }, diagram, el("div", { class: "stack" }, tables))];
    // Each part starts level with the same part of a plan beside it.
    const parts = [
      [title ? [el("h3", {}, title), el("p", { class: "sentence" }, planSentence(setting, plan))] : null, violationList(plan)],
      ...overview,
      loadCharts({ setting, plan, top }, byLine, today),
      evaluateAgain(setting, plan, weights),
    ];
    return el("article", { class: "card", style: `grid-row:span ${parts.length}` }, parts.map((part) => el("div", { class: "part" }, part)));
  });
  return el("div", { class: "cards" }, cards);
}

/** The "Compare with" list. Its entries are {title, plan}, and the first are DATA.others. */
class Comparison {
  constructor(others, onChange) {
    this.entries = [];
    this.list = byId("compare");
    this.list.append(el("option", { value: "" }, "nothing"));
    this.list.addEventListener("change", onChange);
    others.forEach((plan, n) => this.add({ ...DATA.others[n], plan }));
  }

  add(entry) {
    this.list.append(el("option", { value: this.entries.length }, entry.title));
    this.entries.push(entry);
  }

  /** No entry or one. */
  get chosen() {
    return this.list.value === "" ? [] : [this.entries[this.list.value]];
  }
}

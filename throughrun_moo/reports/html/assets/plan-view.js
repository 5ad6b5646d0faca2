// One plan in words, figures and pictures, or two side by side.
"use strict";

const MOST_VIOLATIONS = 12;

/** The change from one figure to another. Lower is better for all that have one. */
function changeTag(measure, value, base) {
  if (measure.key === "time_value") return "";
  const points = measure.unit === "%";
  if (!points && !base) return el("span", {}, value ? "n/a" : "0.0%");
  const change = 100 * (points ? value - base : value / base - 1);
  const size = fixed(Math.abs(change), 1);
  const [sign, kind] = size === "0.0" ? ["", ""] : change < 0 ? ["-", "better"] : ["+", "worse"];
  return el("span", { class: kind }, `${sign}${size}${points ? " pt" : "%"}`);
}

/** It has a row for each route of all the `plans` in view, so that their rows stay level. */
function serviceTable(setting, plan, plans) {
  const every = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  const routes = distinct([...setting.lines.flatMap((_, n) => plans.map(({ own }) => own[n])), ...plans.flatMap(({ extras }) => extras)]
    .filter(Boolean).map(({ route }) => route));
  const rows = routes.map((route) => {
    const service = plan.services.find((one) => one.route === route);
    const where = route.line === null && el("small", {}, route.label === route.span ? route.kind : route.span);
    const colour = service ? serviceColour(setting, plan, service) : "none";
    const name = el("span", { class: service ? "service" : "service idle" }, swatch(colour), el("span", {}, route.label, where));
    if (!service) return [name, "-", "-", "-", "-", "-"];
    const { frequency, cars, trains } = service;
    return [name, frequency, every(Math.round(3600 / frequency)), cars, trains, trains * cars];
  });
  const total = ["All", "", "", "", fixed(plan.fleet_trains, 0), fixed(plan.fleet_cars, 0)];
  return figureTable(["Service", "Trains an hour", "Every, min:s", "Cars a train", "Trains needed", "Cars needed"], [...rows, total]);
}

/** `rivals` are the baseline, and any plan beside this one. */
function measureTable(setting, plan, rivals) {
  const headings = ["", "This plan", capitalised(setting.baselineName), ...["Change", "On the other plan"].slice(0, rivals.length)];
  return figureTable(headings, setting.measures.map((measure) => [
    [`${measure.label} `, measure.symbol ? el("i", {}, measure.symbol) : null],
    el("b", {}, show(measure, plan[measure.key])),
    show(measure, rivals[0][measure.key]),
    ...rivals.map((rival) => changeTag(measure, plan[measure.key], rival[measure.key])),
  ]));
}

function violationList({ violations }) {
  const rest = violations.length - MOST_VIOLATIONS;
  const items = [...violations.slice(0, MOST_VIOLATIONS).map(({ message }) => message), ...(rest > 0 ? [`and ${rest} more`] : [])];
  return violations.length > 0 && el("div", { class: "verdict bad" },
    el("b", {}, `This plan breaks ${plural(violations.length, "limit")}`),
    el("ul", {}, items.map((text) => el("li", {}, `${text}.`))));
}

/** The parts of one plan's card. `plans` are all those in view, and `byLine` has their `servicesByLine`. */
function cardParts(view, { title, plan }, plans, byLine) {
  const { setting, baseline } = view;
  const rivals = [baseline, ...(plans.length > 1 ? [plans[Number(plans[0] === plan)]] : [])];
  const top = 1.03 * Math.max(setting.limit, ...[baseline, ...plans].map((one) => one.max_load_factor));
  const laneWidth = widthByFrequency(plans);
  // Two blocks stand side by side in a card that has the page to itself.
  const beside = (...blocks) => (plans.length > 1 ? blocks : [el("div", { class: "columns" }, blocks.map((block) => el("div", { class: "part" }, block)))]);
  return [
    [title ? [el("h3", {}, title), el("p", { class: "sentence" }, planSentence(setting, plan))] : null, violationList(plan)],
    ...beside(serviceTable(setting, plan, plans), measureTable(setting, plan, rivals)),
    el("h3", {}, "Where the trains run"),
    ...servicesMap(setting, plan, laneWidth),
    el("details", {}, el("summary", {}, "The same, line by line"), lineDiagram(setting, plan, byLine.get(plan))),
    [el("h3", {}, `Who gains and who loses, against the ${setting.baselineName}`), el("p", { class: "impact" }, impactSentence(setting, plan))],
    ...beside(impactMap(setting, plan, plans), stationTable(setting, plan)),
    [el("h3", {}, "How full the trains are ", el("i", {}, "η")), loadMap(setting, plan, laneWidth, (width) => Math.min(Math.max(width, 500), 560))],
    ...loadCharts({ setting, plan, top, inView: plans.map((one) => byLine.get(one)) }, byLine.get(plan), byLine.get(baseline)),
    takeAway(view, plan),
  ];
}

/**
 * Shows one or two of {title, plan}. `view` has the `setting`, the `baseline`, the `weights` that
 * the scores are under, and the options for any `caps` that commands must carry.
 */
function showPlans(view, shown) {
  const plans = shown.map(({ plan }) => plan);
  const byLine = new Map([view.baseline, ...plans].map((plan) => [plan, servicesByLine(view.setting, plan)]));
  const cards = shown.map((entry) => {
    // Each part starts level with the same part of a plan beside it.
    const parts = cardParts(view, entry, plans, byLine).map((part) => el("div", { class: "part" }, part));
    return el("article", { class: "card", style: `grid-row:span ${parts.length}` }, parts);
  });
  byId("plan-view").replaceChildren(cards.length ? el("div", { class: "cards" }, cards) : "No plan is selected.");
  drawMaps(byId("plan-view"));
  fitTables(byId("plan-view"));
}

/** The "Compare with" list. Its entries are {kind, title, plan}, and the first are DATA.others. */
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

  ofKind(kind) {
    return this.entries.find((entry) => entry.kind === kind);
  }

  /** Chooses the entry with this title, or nothing. Is there one, if one is asked for? */
  choose(title) {
    this.list.selectedIndex = this.entries.findIndex((entry) => entry.title === title) + 1;
    return !title || this.list.selectedIndex > 0;
  }

  /** No entry or one. */
  get chosen() {
    return this.list.value === "" ? [] : [this.entries[this.list.value]];
  }
}

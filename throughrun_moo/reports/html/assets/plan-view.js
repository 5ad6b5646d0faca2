// One plan in words, figures and pictures, or two side by side.
"use strict";

const NO_DETAIL = "This front is too large for the page to hold this for every plan. The evaluate command below writes a page that has it.";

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
  const headings = ["", "This plan", setting.baselineTitle, ...["Change", "On the other plan"].slice(0, rivals.length)];
  return figureTable(headings, setting.measures.map((measure) => [
    [`${measure.label} `, measure.symbol ? el("i", {}, measure.symbol) : null],
    el("b", {}, show(measure, plan[measure.key])),
    show(measure, rivals[0][measure.key]),
    ...rivals.map((rival) => changeTag(measure, plan[measure.key], rival[measure.key])),
  ]));
}

/** The parts of one plan's card. `plans` are all those in view, and `byLine` has their `servicesByLine`. */
function cardParts(view, { title, plan }, plans, byLine) {
  const { setting, baseline } = view;
  const rivals = [baseline, ...(plans.length > 1 ? [plans[Number(plans[0] === plan)]] : [])];
  const top = 1.03 * Math.max(setting.limit, ...[baseline, ...plans].map((one) => one.max_load_factor));
  const laneWidth = widthByFrequency(plans);
  const beside = (...blocks) => el("div", { class: "columns" }, blocks.map((block) => el("div", { class: "part" }, block)));
  // A plan that is alone here is summed up higher on the page, unless it is one period of a day.
  const summary = (plans.length > 1 || view.isPartOfDay) && [
    el("div", { class: "actions" }, !view.isPartOfDay && briefButton(planKey(plan)), downloadButton(setting, plan)),
    el("div", { class: "summary" }, el("p", { class: "sentence" }, setting.wordsOf(plan).headline), planSummary(view, plan)),
  ];
  const detailFold = (name, title, content, opens) => fold(name, title, setting.hasDetail(plan) ? content() : el("p", { class: "hint" }, NO_DETAIL), opens);
  const bars = () => loadCharts({ setting, plan, top, inView: plans.map((one) => byLine.get(one)) }, byLine.get(plan), byLine.get(baseline));
  return [
    [title ? el("h3", {}, title) : null, summary],
    ...servicesMap(setting, plan, laneWidth),
    fold("strips", "Line by line", lineDiagram(setting, plan, byLine.get(plan))),
    fold("figures", "Every service and figure", beside(serviceTable(setting, plan, plans), measureTable(setting, plan, rivals))),
    detailFold("impact", "Who gains and who loses, by station", () => beside(impactMap(setting, plan, plans), stationTable(setting, plan)), "wide"),
    detailFold("loads", "How full the trains are", () => loadMap(setting, plan, laneWidth, (width) => Math.min(Math.max(width, 500), 560)), "wide"),
    detailFold("bars", "Loads section by section", bars),
    fold("commands", "Commands for this plan", [timetableCommand(view, plan), evaluateCommand(view, plan)]),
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
    others.forEach((plan, n) => this.add({ ...DATA.others[n], plan }, DATA.others[n].title));
  }

  /** The address names the entry by its `value`. */
  add(entry, value) {
    this.list.append(el("option", { value }, entry.title));
    this.entries.push(entry);
  }

  ofKind(kind) {
    return this.entries.find((entry) => entry.kind === kind);
  }

  /** Adds a plan under its name, unless it is kept already. */
  keep(plan, title) {
    if (!this.kept.includes(plan)) this.add({ kind: "kept", title, plan }, planKey(plan));
  }

  get kept() {
    return this.entries.filter(({ kind }) => kind === "kept").map(({ plan }) => plan);
  }

  forgetKept() {
    this.entries = this.entries.filter(({ kind }) => kind !== "kept");
    this.list.length = this.entries.length + 1;
  }

  /** No entry or one. */
  get chosen() {
    return this.list.selectedIndex > 0 ? [this.entries[this.list.selectedIndex - 1]] : [];
  }
}

// A map that has no room for a terminus leaves it to the strips.
addEventListener("termini-unnamed", ({ target }) => {
  target.closest(".card")?.querySelector('[data-fold="strips"]').setAttribute("data-opens", "always");
  applyFolds();
});

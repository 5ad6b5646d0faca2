// The front report: its controls, and what each of them updates.
"use strict";

const comparison = new Comparison(others, showDetail);
const filters = new PlanFilters(onFilters);
const plots = new FrontPlots(allPlans, comparison.entries, select);
const table = new PlanTable(select);
const state = { weights: [], plans: [], best: null, selected: null, stretches: [], kept: 0, detailTimer: 0 };

const DRAG_PAUSE_MS = 200;
const onlyWeight = (key) => OBJECTIVES.map((other) => Number(other === key));
const QUESTIONS = [
  ["Recommended plan (start again)", setting.weights],
  ["Least passenger time with no more cars than today", onlyWeight("time_h"), "fleet_cars"],
  ["Fewest cars with no more passenger time than today", onlyWeight("fleet_cars"), "time_h"],
  ["Most even load with no more car-km than today", onlyWeight("imbalance"), "car_km"],
];

function buildControls() {
  OBJECTIVES.forEach((key, k) => byId("weights").append(el("label", {},
    el("span", {}, `${measures[key].name} `, el("i", {}, measures[key].symbol)),
    el("output", { id: `share-${k}` }),
    el("input", { id: `weight-${k}`, type: "range", min: 0, max: 100, step: "any", oninput: () => onWeights({ dragging: true }) }))));
  for (const [axis, first] of [["x", "car_km"], ["y", "time_h"], ["colour", "imbalance"]]) {
    const list = byId(`axis-${axis}`);
    list.append(...[...OBJECTIVES, "max_load_factor"].map((key) => el("option", { value: key }, measures[key].name)));
    list.value = first;
    list.addEventListener("change", () => {
      plots.drawScatter(state.plans);
      plots.mark();
    });
  }
  byId("questions").append(...QUESTIONS.map(([text], n) => el("button", { type: "button", onclick: () => ask(n) }, text)));
  byId("controls").addEventListener("submit", (event) => event.preventDefault());
  byId("pin").addEventListener("click", () => {
    comparison.add({ title: `Kept plan ${++state.kept}`, plan: state.selected });
    comparison.list.value = comparison.entries.length - 1;
    showDetail();
  });
}

/** A question only sets the sliders and a filter, so the reader sees how it was answered. */
function ask(number) {
  const [, weights, capped] = QUESTIONS[number];
  byId("controls").reset();
  weights.forEach((weight, k) => { byId(`weight-${k}`).value = 100 * weight; });
  if (capped) byId(`filter-${capped}`).value = Math.floor(baseline[capped] * 1000 + 1e-6) / 1000;
  onFilters();
  byId("questions").children[number].setAttribute("aria-pressed", "true");
}

function onFilters() {
  state.plans = filters.apply(allPlans);
  byId("count").textContent = `${fixed(state.plans.length, 0)} of ${plural(allPlans.length, "plan")}`;
  plots.drawScatter(state.plans);
  plots.drawParallel(state.plans);
  onWeights();
}

/** Sliders that stand where the scenario's weights put them mean exactly those. */
function sliderWeights() {
  const values = OBJECTIVES.map((_, k) => byId(`weight-${k}`).valueAsNumber);
  const total = sum(values);
  const weights = values.map((value) => (total ? value / total : 1 / values.length));
  return weights.every((weight, k) => Math.abs(weight - setting.weights[k]) < 1e-12) ? setting.weights : weights;
}

function onWeights(how) {
  state.weights = sliderWeights();
  state.weights.forEach((weight, k) => { byId(`share-${k}`).textContent = `${fixed(100 * weight, 0)}%`; });
  const factors = factorsFor(state.weights);
  for (const plan of [...allPlans, ...others]) plan.score = weighted(plan, factors);
  state.best = bestPlan(state.plans, state.weights) ?? null;
  state.stretches = sweepStretches(state.plans, state.weights);
  table.setPlans(state.plans, state.best);
  select(state.best, how);
}

function select(plan, { dragging = false } = {}) {
  state.selected = plan;
  for (const button of byId("questions").children) button.removeAttribute("aria-pressed");
  byId("pin").disabled = !plan;
  showSelection();
  showSweep();
  plots.mark(plan);
  table.select(plan);
  // The detail is far below the sliders and slow to lay out, so it waits for a pause in a drag.
  clearTimeout(state.detailTimer);
  if (dragging) state.detailTimer = setTimeout(showDetail, DRAG_PAUSE_MS);
  else showDetail();
}

function showSelection() {
  const plan = state.selected;
  if (!plan) {
    byId("selection").replaceChildren(el("b", {}, "No plan of the front passes these filters."), "Loosen one, or start again.");
    return;
  }
  const filtered = state.plans.length < allPlans.length ? " and filters" : "";
  const figures = OBJECTIVES.map((key) => el("span", {},
    `${measures[key].label}: `, el("b", {}, show(measures[key], plan[key])), " ", changeTag(measures[key], plan[key], baseline[key])));
  byId("selection").replaceChildren(
    el("span", { class: "eyebrow" }, plan === state.best ? `Selected: best for these weights${filtered}` : "Selected by you"),
    el("b", { class: "sentence" }, planSentence(setting, plan)),
    el("div", { class: "figures" }, figures),
    el("span", { class: "hint" }, "Changes are on the baseline. An orange ring marks this plan below. ", el("a", { href: "#detail" }, "See it in detail")));
}

function showSweep() {
  const range = ({ from, to }) => `${fixed(100 * from, 1)}% to ${fixed(100 * to, 1)}%`;
  const ties = (plan) => OBJECTIVES.every((key) => Math.abs(plan[key] - state.selected?.[key]) <= DATA.tolerance * plan[key]);
  const own = state.stretches.find(({ plan }) => ties(plan));
  const blocks = state.stretches.map((stretch) => el("button", {
    type: "button",
    class: stretch === own ? "chosen" : undefined,
    style: `width:${100 * (stretch.to - stretch.from)}%`,
    title: `${range(stretch)}: ${planCode(setting, stretch.plan).join(", ")}`,
    onclick: () => select(stretch.plan),
  }));
  const pointer = el("span", { class: "pointer", style: `left:${100 * operatorShare(state.weights)}%` });
  byId("sweep").replaceChildren(...blocks, pointer);
  let verdict = "No weight on this sweep selects the selected plan.";
  if (own) verdict = `The selected plan stays best while the operator's share of the weight is from ${range(own)}.`;
  else if (state.selected === state.best) verdict = "The selected plan is best at this one point of the sweep only.";
  byId("sweep-range").textContent = state.selected ? verdict : "";
}

function showDetail() {
  const shown = [{ title: "Selected plan", plan: state.selected }, ...comparison.chosen].filter(({ plan }) => plan);
  byId("plan-view").replaceChildren(shown.length ? planView(setting, baseline, shown, state.weights) : "No plan is selected.");
}

buildControls();
ask(0);

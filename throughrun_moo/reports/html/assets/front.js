// The front report: its controls, and what each of them updates.
"use strict";

const comparison = new Comparison(others, showDetail);
const filters = new PlanFilters(onFilters);
const plots = new FrontPlots(comparison.entries, pick);
const table = new PlanTable(pick);
/**
 * `plans` pass the filters, and `own` are those without extra services that they are measured against.
 * `picked` is a plan that the reader chose, and `asked` the number of the question that is answered.
 */
const state = { weights: [], plans: [], own: [], best: null, selected: null, picked: null, asked: 0, stretches: [], detailTimer: 0 };

const DRAG_PAUSE_MS = 200;
const onlyWeight = (key) => WEIGHED.map((other) => Number(other === key));
const QUESTIONS = [
  ["Recommended plan (start again)", setting.weights, []],
  ...DATA.front.questions.map(({ text, least, capped }) => [text, onlyWeight(least), capped]),
];
const planOf = (key) => allPlans.find((plan) => planKey(plan) === key);

function buildControls() {
  const own = allPlans.filter(({ extras }) => !extras.length).length;
  const kinds = mostExtras && own ? `: ${fixed(allPlans.length - own, 0)} with ${setting.extrasNoun} and ${fixed(own, 0)} without` : "";
  byId("choice").textContent = `Choose among ${plural(allPlans.length, "plan")}${kinds}`;
  WEIGHED.forEach((key, k) => byId("weights").append(el("label", {},
    el("span", {}, `${measures[key].name} `, measures[key].symbol ? el("i", {}, measures[key].symbol) : null),
    el("output", { id: `share-${k}` }),
    el("input", { id: `weight-${k}`, type: "range", min: 0, max: 100, step: "any", oninput: onSlider }))));
  for (const [axis, first] of Object.entries(DATA.front.axes)) {
    const list = byId(`axis-${axis}`);
    if (!(first in measures)) list.append(el("option", { value: first }, "Nothing"));
    list.append(...MAIN_FIGURES.map((key) => el("option", { value: key }, measures[key].name)));
    list.value = first;
    list.addEventListener("change", () => {
      plots.drawScatter(state.plans);
      select(state.selected);
    });
  }
  byId("questions").append(...QUESTIONS.map(([text], n) => el("button", { type: "button", onclick: () => ask(n) }, text)));
  byId("sweep").closest("details").addEventListener("unfolded", updateSweep);
  byId("controls").addEventListener("submit", (event) => event.preventDefault());
  byId("pin").addEventListener("click", () => {
    comparison.keep(state.selected, titleOf(state.selected));
    comparison.list.value = planKey(state.selected);
    showDetail();
  });
  const [, ...rows] = byId("named").querySelector("tbody").rows;
  DATA.front.named.forEach(([title, number], n) => {
    const onclick = () => {
      ask(0);
      pick(allPlans[number]);
      byId("selection").scrollIntoView();
      byId("selection").querySelector("button").focus({ preventScroll: true });
    };
    rows[n].cells[0].replaceChildren(el("button", { type: "button", onclick }, title || "Select"));
  });
  byId("take-away").append(briefButton("recommended"), downloadButton(setting, subject));
}

/** The title of one of the named plans; or nothing. */
const nameOf = (plan) => DATA.front.named.find(([, number]) => allPlans[number] === plan)?.[0];
const titleOf = (plan) => [nameOf(plan), planName(plan)].filter(Boolean).join(": ");

/** Clears the filters and sets the sliders. It draws nothing. */
function resetControls(weights) {
  byId("controls").reset();
  weights.forEach((weight, k) => { byId(`weight-${k}`).value = 100 * weight; });
}

/** A question only sets the sliders and caps on objectives, so the reader sees how it was answered. */
function ask(number) {
  const [, weights, capped] = QUESTIONS[number];
  resetControls(weights);
  // Rounded up, so that the baseline's own plan passes.
  for (const key of capped) byId(`filter-${key}`).value = Math.ceil(baseline[key] * 1000 - 1e-6) / 1000;
  Object.assign(state, { picked: null, asked: number });
  applyFilters();
}

function onFilters() {
  state.asked = null;
  applyFilters();
}

function onSlider() {
  Object.assign(state, { picked: null, asked: null });
  onWeights({ dragging: true });
}

function pick(plan) {
  if (plan !== state.best) state.asked = null;
  state.picked = plan;
  select(plan);
}

function applyFilters() {
  ({ passing: state.plans, own: state.own } = filters.apply(allPlans));
  byId("count").textContent = `${fixed(state.plans.length, 0)} of ${plural(allPlans.length, "plan")}`;
  plots.drawScatter(state.plans);
  if (!DATA.front.isCurve) plots.drawParallel(state.plans);
  onWeights();
}

/** Sliders that stand where the scenario's weights put them mean exactly those. */
function sliderWeights() {
  const values = WEIGHED.map((_, k) => byId(`weight-${k}`).valueAsNumber);
  const total = sum(values);
  const weights = values.map((value) => (total ? value / total : 1 / values.length));
  return weights.every((weight, k) => Math.abs(weight - setting.weights[k]) < 1e-12) ? setting.weights : weights;
}

function onWeights(how) {
  state.weights = sliderWeights();
  state.weights.forEach((weight, k) => { byId(`share-${k}`).textContent = `${fixed(100 * weight, 0)}%`; });
  rescore([...allPlans, ...others], state.weights);
  judge();
  table.setPlans(state.plans, state.best);
  showBeyondFront(filters, state.weights);
  // A pick outlasts a filter that hides it, since 600 is typed by way of 6 and 60.
  select(state.plans.includes(state.picked) ? state.picked : state.best, how);
}

/** Finds the best plans with extra services and without, under the same weights and filters. */
function judge() {
  const own = bestPlan(state.own);
  const withExtras = bestPlan(state.plans.filter(({ extras }) => extras.length));
  const ownWins = state.plans.includes(own) && !(withExtras && beats(withExtras, own));
  const best = (ownWins ? own : withExtras) ?? null;
  const isExact = !filtersBeyondFront(filters).length;
  // A front holds the best plan for any weights on its own objectives, and for no others.
  const isOffFront = WEIGHED.some((key, k) => state.weights[k] && !SEARCHED.includes(key));
  const isBestAnywhere = isExact && !isOffFront;
  const isFiltered = filters.caps.length + filters.chosen().length > 0;
  const view = { setting, baseline, weights: state.weights, caps: limitOptions(filters) };
  const judgement = { best, own, withExtras, isFiltered, isOffFront, isBestAnywhere, isProven: DATA.isProven && isBestAnywhere };
  Object.assign(state, { best, judgement, view });
  const entry = comparison.ofKind("independent");
  if (entry) entry.plan = own;
  const rivalEntry = comparison.ofKind("extras");
  if (rivalEntry) rivalEntry.plan = withExtras;
}

function select(plan, { dragging = false } = {}) {
  state.selected = plan;
  [...byId("questions").children].forEach((button, n) => button.setAttribute("aria-pressed", n === state.asked));
  byId("pin").disabled = !plan;
  showSelection(state, pick);
  updateSweep();
  plots.mark(plan, state.judgement.own);
  // The table and the detail are below the sliders and slow to lay out, so they wait for a pause in a drag.
  clearTimeout(state.detailTimer);
  if (dragging) state.detailTimer = setTimeout(showDetail, DRAG_PAUSE_MS);
  else showDetail();
}

/** It takes half of a slider's time, so it waits while it is folded. */
function updateSweep() {
  if (!byId("sweep").closest("details").open) return;
  state.stretches = sweepStretches(state.plans, state.weights);
  showSweep(state, pick);
}

function showDetail() {
  const { selected: plan, view } = state;
  table.select(plan);
  const isSummedUp = !plan || plan === subject || comparison.chosen.length > 0;
  byId("selected-changes").replaceChildren(...(isSummedUp ? [] : [el("div", { class: "part" }, planSummary(view, plan))]));
  showPlans(view, [{ title: plan && titleOf(plan), plan }, ...comparison.chosen].filter((entry) => entry.plan));
  fitTables(byId("explore"));
  saveView();
}

/** The brief of the plan at the top of the page, or of any other under the present weights. */
function briefOf(key) {
  const opening = { setting, weights: setting.weights };
  if (key === "recommended") return { setting, plan: subject, parts: openingParts(), basis: chosenFor(opening, DATA.standing) };
  const plan = [...allPlans, ...others].find((one) => planKey(one) === key);
  if (!plan) return undefined;
  return { setting, plan, parts: plan === subject ? openingParts() : otherParts(state.view, plan), basis: basisOf(plan, state, filters) };
}

const keptKeys = (kept) => (kept ? kept.split("\n") : []);

/** What the address has besides the controls. */
const OWN_VALUES = {
  names: ["plan", "kept", "asked", "sort"],
  read: () => ({
    plan: state.picked ? planKey(state.picked) : "",
    kept: comparison.kept.map(planKey).join("\n"),
    asked: state.asked ? String(state.asked) : "",
    sort: table.order,
  }),
  prepare({ kept }) {
    comparison.forgetKept();
    for (const plan of keptKeys(kept).map(planOf).filter(Boolean)) comparison.keep(plan, titleOf(plan));
  },
};

/** Is all that the address asks for on this page? The controls are set already. */
function restore({ plan, kept, asked, sort, ...controls }) {
  const isOpening = !plan && !Object.keys(controls).some((name) => /^(weight|filter)-/.test(name));
  Object.assign(state, { picked: planOf(plan) ?? null, asked: isOpening ? 0 : Number(asked) });
  table.order = sort;
  applyFilters();
  return (!plan || state.picked !== null) && comparison.kept.length === keptKeys(kept).length;
}

buildControls();
ask(0);
keepControlsInAddress(restore, OWN_VALUES);
offerBriefs(briefOf);

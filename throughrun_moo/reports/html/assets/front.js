// The front report: its controls, and what each of them updates.
"use strict";

const comparison = new Comparison(others, () => select(state.selected));
const filters = new PlanFilters(onFilters);
const plots = new FrontPlots(comparison.entries, select);
const table = new PlanTable(select);
/** `plans` pass the filters, and `own` are those without extra services that they are measured against. */
const state = { weights: [], plans: [], own: [], best: null, selected: null, stretches: [], kept: 0, detailTimer: 0 };

const DRAG_PAUSE_MS = 200;
const onlyWeight = (key) => WEIGHED.map((other) => Number(other === key));
const QUESTIONS = [
  ["Recommended plan (start again)", setting.weights],
  ...DATA.front.questions.map(({ text, least, capped }) => [text, onlyWeight(least), capped]),
];
const linkedControls = () => [...byId("explore").querySelectorAll("input, select")];

function buildControls() {
  const own = allPlans.filter(({ extras }) => !extras.length).length;
  const kinds = mostExtras && own ? `: ${fixed(allPlans.length - own, 0)} with ${setting.extrasNoun} and ${fixed(own, 0)} without` : "";
  byId("choice").textContent = `Choose among ${plural(allPlans.length, "plan")}${kinds}`;
  WEIGHED.forEach((key, k) => byId("weights").append(el("label", {},
    el("span", {}, `${measures[key].name} `, measures[key].symbol ? el("i", {}, measures[key].symbol) : null),
    el("output", { id: `share-${k}` }),
    el("input", { id: `weight-${k}`, type: "range", min: 0, max: 100, step: "any", oninput: () => onWeights({ dragging: true }) }))));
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
  byId("controls").addEventListener("submit", (event) => event.preventDefault());
  byId("pin").addEventListener("click", () => {
    keep(state.selected);
    select(state.selected);
  });
}

function keep(plan) {
  comparison.add({ kind: "kept", title: `Kept plan ${++state.kept}`, plan });
  comparison.list.value = comparison.entries.length - 1;
}

/** Clears the filters and sets the sliders. It draws nothing. */
function resetControls(weights) {
  byId("controls").reset();
  weights.forEach((weight, k) => { byId(`weight-${k}`).value = 100 * weight; });
}

/** A question only sets the sliders and a cap on an objective, so the reader sees how it was answered. */
function ask(number) {
  const [, weights, capped] = QUESTIONS[number];
  resetControls(weights);
  // Rounded up, so that the baseline's own plan passes.
  if (capped) byId(`filter-${capped}`).value = Math.ceil(baseline[capped] * 1000 - 1e-6) / 1000;
  onFilters();
  byId("questions").children[number].setAttribute("aria-pressed", "true");
}

function onFilters() {
  ({ passing: state.plans, own: state.own } = filters.apply(allPlans));
  byId("count").textContent = `${fixed(state.plans.length, 0)} of ${plural(allPlans.length, "plan")}`;
  plots.drawScatter(state.plans);
  if (!DATA.front.isCurve) plots.drawParallel(state.plans);
  onWeights();
  fitTables(byId("explore"));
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
  state.stretches = sweepStretches(state.plans, state.weights);
  table.setPlans(state.plans, state.best);
  showBeyondFront(filters, state.weights);
  select(state.best, how);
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
  const contest = new Contest({
    setting,
    baseline,
    own,
    // Where the filters rule extra services out, nothing is known of whether they pay.
    best: filters.chosen().some(({ id, value }) => id === "extras" && !value) ? null : best,
    rival: DATA.searchesExtrasApart ? withExtras : undefined,
    lacksExtras: !withExtras,
    isOffFront,
    isProven: DATA.isProven && isBestAnywhere,
    ownIsProven: DATA.ownIsProven && isBestAnywhere,
    isFiltered: filters.caps.length + filters.chosen().length > 0,
  });
  const account = (plan) => ({ reasons: contest.reasons(plan), basis: basisOf(plan, state, filters) });
  const view = { setting, baseline, subject, contest, account, weights: state.weights, caps: limitOptions(filters), isBeyondFront: !isExact };
  view.actions = (plan) => [briefButton(view, plan), linkActions(linkValues())];
  Object.assign(state, { best, withExtras, contest, view, isBestAnywhere });
  const entry = comparison.ofKind("independent");
  if (entry) entry.plan = own;
  const rivalEntry = comparison.ofKind("extras");
  if (rivalEntry) rivalEntry.plan = withExtras;
}

function select(plan, { dragging = false } = {}) {
  state.selected = plan;
  for (const button of byId("questions").children) button.removeAttribute("aria-pressed");
  byId("pin").disabled = !plan;
  showSelection(state, select);
  showSweep(state, select);
  plots.mark(plan, state.contest.own);
  table.select(plan);
  // The detail is far below the sliders and slow to lay out, so it waits for a pause in a drag.
  clearTimeout(state.detailTimer);
  if (dragging) state.detailTimer = setTimeout(showDetail, DRAG_PAUSE_MS);
  else showDetail();
}

function showDetail() {
  showPlans(state.view, [{ title: "Selected plan", plan: state.selected }, ...comparison.chosen].filter(({ plan }) => plan));
}

function linkValues() {
  const [compared] = comparison.chosen;
  return {
    ...Object.fromEntries(linkedControls().map(({ id, value }) => [id, value])),
    plan: state.selected && planKey(state.selected),
    ...(compared?.kind === "kept" ? { kept: planKey(compared.plan) } : { compare: compared?.title }),
  };
}

function restore({ plan, kept, compare, ...values }) {
  const found = (key) => key && allPlans.find((one) => planKey(one) === key);
  resetControls(setting.weights);
  let isWhole = comparison.choose(compare);
  for (const [id, value] of Object.entries(values)) {
    const control = linkedControls().find((one) => one.id === id);
    const fits = control && (control.options ? [...control.options].some((option) => option.value === value) : Number.isFinite(Number(value)));
    if (fits) control.value = value;
    else isWhole = false;
  }
  const [selected, pinned] = [found(plan), found(kept)];
  if (pinned) keep(pinned);
  for (const fold of byId("filters").querySelectorAll("details")) fold.open = [...fold.querySelectorAll("select")].some(({ value }) => value);
  onFilters();
  if (selected) select(selected);
  const isFaulty = !isWhole || (plan && !selected) || (kept && !pinned);
  warnOfLink(isFaulty);
  if (!isFaulty) byId("explore").scrollIntoView();
}

buildControls();
ask(0);
followLinks(restore);

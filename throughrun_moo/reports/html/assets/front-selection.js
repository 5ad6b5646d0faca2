// What the front report says of the selected plan, and of the weights over which it stays best.
"use strict";

/** `state` is the page's, and `select` is called with a plan. */
function showSelection(state, select) {
  const { selected: plan, best, contest } = state;
  if (!plan) {
    byId("selection").replaceChildren(el("b", {}, "No plan of the front passes these filters."), "Loosen one, or start again.");
    return;
  }
  const figures = MAIN_FIGURES.map((key) => el("span", {},
    `${measures[key].label}: `, el("b", {}, show(measures[key], plan[key])), " ", changeTag(measures[key], plan[key], baseline[key])));
  const other = plan.extras.length ? contest.own : state.withExtras;
  const otherWords = `Select the best ${plan.extras.length ? "without" : "with"} ${setting.extrasNoun}`;
  const bestWords = `Selected: best ${state.isBestAnywhere ? "" : "on this page "}for these weights${contest.isFiltered ? " and filters" : ""}`;
  keepingFocus(byId("selection"), "button", () => byId("selection").replaceChildren(
    el("span", { class: "eyebrow" }, plan === best ? bestWords : "Selected by you"),
    el("b", { class: "sentence" }, planSentence(setting, plan)),
    el("p", { class: "reasons" }, contest.reasons(plan)),
    el("div", { class: "figures" }, figures),
    el("span", { class: "hint" }, `Changes are on the ${setting.baselineName}. An orange ring marks this plan below.`),
    el("span", { class: "hint on-paper" }, `${scoreSentence(setting, state.weights)} ${state.view.account(plan).basis}`),
    el("div", { class: "actions" },
      other ? el("button", { type: "button", onclick: () => select(other) }, otherWords) : null,
      el("button", { type: "button", onclick: () => byId("detail").scrollIntoView() }, "See it in detail"),
      state.view.actions(plan))));
}

function showSweep(state, select) {
  const range = ({ from, to }) => `${fixed(100 * from, 1)}% to ${fixed(100 * to, 1)}%`;
  const ties = (plan) => WEIGHED.every((key) => Math.abs(plan[key] - state.selected?.[key]) <= DATA.tolerance * plan[key]);
  const own = state.stretches.find(({ plan }) => ties(plan));
  const blocks = state.stretches.map((stretch) => el("button", {
    type: "button",
    class: stretch === own ? "chosen" : undefined,
    style: `width:${100 * (stretch.to - stretch.from)}%`,
    title: `${range(stretch)}: ${planCode(setting, stretch.plan).join(", ")}`,
    onclick: () => select(stretch.plan),
  }));
  const pointer = el("span", { class: "pointer", style: `left:${100 * operatorShare(state.weights)}%` });
  keepingFocus(byId("sweep"), ".chosen", () => byId("sweep").replaceChildren(...blocks, pointer));
  let verdict = "No weight on this sweep selects the selected plan.";
  if (own) verdict = `The selected plan stays best while the operator's share of the weight is from ${range(own)}.`;
  else if (state.selected === state.best) verdict = "The selected plan is best at this one point of the sweep only.";
  byId("sweep-range").textContent = state.selected ? verdict : "";
}

/** For a brief: how a plan came to be chosen, and how good it is known to be. */
function basisOf(plan, state, filters) {
  const set = [...filters.caps, ...filters.chosen()].map(({ label, value }) => `${label} ${value}`);
  const how = plan === state.best ? `It is the best of ${plural(state.plans.length, "plan")} on the page` : "It was picked by hand";
  let standing = DATA.isProven ? "The front is proven complete." : "The front is not proven complete.";
  if (state.view.isBeyondFront) standing = BEYOND_FRONT;
  return `${how}.${set.length ? ` Filters: ${set.join("; ")}.` : ""} ${standing}`;
}

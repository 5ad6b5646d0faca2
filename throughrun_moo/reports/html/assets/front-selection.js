// What the front report says of the selected plan, and of the weights over which it stays best.
"use strict";

/** `state` is the page's, and `select` is called with a plan. */
function showSelection(state, select) {
  const { selected: plan, best, judgement } = state;
  if (!plan) {
    byId("selection").replaceChildren(el("b", {}, "No plan of the front passes these filters."), "Loosen one, or start again.");
    return;
  }
  const other = plan.extras.length ? judgement.own : judgement.withExtras;
  const otherWords = `Select the best ${plan.extras.length ? "without" : "with"} ${setting.extrasNoun}`;
  const bestWords = `Selected: best ${judgement.isBestAnywhere ? "" : "on this page "}for these weights${judgement.isFiltered ? " and filters" : ""}`;
  const isAsOpened = state.weights === setting.weights && !judgement.isFiltered;
  const toDetail = () => {
    byId("detail").scrollIntoView();
    byId("detail-title").focus({ preventScroll: true });
  };
  keepingFocus(byId("selection"), "button", () => byId("selection").replaceChildren(
    el("span", { class: "eyebrow" }, plan === best ? bestWords : "Selected by you"),
    el("b", { class: "sentence" }, plan === subject ? "The recommended plan, as at the top of the page." : setting.wordsOf(plan).headline),
    el("p", { class: "reasons" }, plan === best && !isAsOpened && extrasVerdict(setting, judgement)),
    el("div", { class: "actions" },
      el("button", { type: "button", onclick: toDetail }, "See it in detail"),
      state.plans.includes(other) && el("button", { type: "button", onclick: () => select(other) }, otherWords),
      briefButton(planKey(plan)),
      downloadButton(setting, plan),
      linkButton({ plan: planKey(plan) }))));
}

function showSweep(state, select) {
  const range = ({ from, to }) => `${fixed(100 * from, 1)}% to ${fixed(100 * to, 1)}%`;
  const ties = (plan) => WEIGHED.every((key) => Math.abs(plan[key] - state.selected?.[key]) <= DATA.tolerance * plan[key]);
  const own = state.stretches.find(({ plan }) => ties(plan));
  const blocks = state.stretches.map((stretch) => el("button", {
    type: "button",
    class: stretch === own ? "chosen" : undefined,
    style: `width:${100 * (stretch.to - stretch.from)}%`,
    title: `${range(stretch)}: ${planName(stretch.plan)}`,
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
  if (!allPlans.includes(plan)) return FOR_COMPARISON;
  if (plan !== state.best) return `It is one of the plans that the study found${nameOf(plan) ? `: "${nameOf(plan)}"` : ""}.`;
  const set = [...filters.caps, ...filters.chosen()].map(({ label, value }) => `${label} ${value.toLocaleString("en", { maximumFractionDigits: 1 })}`);
  const asked = set.length ? `Only plans that keep to this were considered: ${set.join("; ")}. ` : "";
  return asked + chosenFor(state.view, state.judgement.isProven ? "proven" : "unproven");
}

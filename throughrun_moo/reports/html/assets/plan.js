// The plan report.
"use strict";

const { setting, plans: [subject], others } = unpackPlans(DATA.view);
const comparison = new Comparison(others, showPlan);
const contest = new Contest({ setting, baseline: others[0], own: comparison.ofKind("independent")?.plan, ownIsProven: DATA.ownIsProven });

function account(plan) {
  if (plan !== subject) return { reasons: contest.reasons(plan), basis: "It is shown for comparison." };
  const text = (selector) => document.querySelector(`#answer ${selector}`).textContent;
  return { reasons: text(".reasons"), basis: plan.feasible ? text(".standing") : "" };
}

function showPlan() {
  const [compared] = comparison.chosen;
  const view = { setting, baseline: others[0], weights: setting.weights, caps: {}, subject, contest, account };
  view.actions = (plan) => [briefButton(view, plan), linkActions({ plan: planKey(subject), compare: compared?.title })];
  showPlans(view, [{ title: compared && "This plan", plan: subject }, ...comparison.chosen]);
}

showPlan();
followLinks(({ plan, compare }) => {
  warnOfLink(!comparison.choose(compare) || plan !== planKey(subject));
  showPlan();
});

// The report of one plan.
"use strict";

const { setting, plans: [subject], others } = unpackPlans(DATA.view);
const comparison = new Comparison(others, showPlan);
const view = { setting, baseline: others[0], weights: setting.weights, caps: {} };

function showPlan() {
  const [compared] = comparison.chosen;
  showPlans(view, [{ title: compared && "This plan", plan: subject }, ...comparison.chosen]);
}

/** @param {string} key */
function briefOf(key) {
  const plan = [subject, ...others].find((one) => planKey(one) === key);
  if (plan !== subject) return plan && { setting, plan, parts: otherParts(view, plan), basis: FOR_COMPARISON };
  if (DATA.standing === "given") return { setting, plan, parts: [openingParts(), copiesOf("#answer > .standing")], basis: "" };
  return { setting, plan, parts: openingParts(), basis: chosenFor(view, DATA.standing) };
}

byId("take-away").append(briefButton(planKey(subject)), downloadButton(setting, subject), linkButton({ plan: planKey(subject) }));
showPlan();
keepControlsInAddress(({ plan }) => {
  showPlan();
  return !plan || plan === planKey(subject);
}, { names: ["plan"] });
offerBriefs(briefOf);

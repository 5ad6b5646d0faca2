// The plan report.
"use strict";

const { setting, plans, others } = unpackPlans(DATA.view);
const comparison = new Comparison(others, showPlan);

function showPlan() {
  const title = comparison.chosen.length ? "This plan" : "";
  const shown = [{ title, plan: plans[0] }, ...comparison.chosen];
  byId("plan-view").replaceChildren(planView(setting, others[0], shown));
}

showPlan();

// The plan report.
"use strict";

const comparison = new Comparison(showPlan);

function showPlan() {
  const title = comparison.chosen.length ? "This plan" : "";
  const shown = [{ title, plan: unpack(DATA.plans)[0] }, ...comparison.chosen];
  byId("plan-view").replaceChildren(planView(DATA.setting, shown));
}

showPlan();

// The day report: any one period's plan view.
"use strict";

// Each period's `plans` are in the order of the "Compare with" list: its own, then the baseline.
const periods = DATA.periods.map(({ name, view }) => ({ name, ...unpackPlans(view) }));

function showPeriod() {
  const { name, setting, plans } = periods[byId("period").value];
  const other = byId("compare").selectedOptions[0];
  const shown = [{ title: name, plan: plans[0] }, ...(other.value ? [{ title: other.text, plan: plans[other.value] }] : [])];
  showPlans({ setting, baseline: plans[1], weights: setting.weights, caps: {}, isPartOfDay: true }, shown);
}

const fleets = periods.map(({ plans }) => plans[0].fleet_cars);
byId("period").append(...periods.map(({ name }, value) => el("option", { value }, name)));
byId("period").value = fleets.indexOf(Math.max(...fleets));
for (const id of ["period", "compare"]) byId(id).addEventListener("change", showPeriod);
showPeriod();

/** The whole day, with the map of the period that needs the most cars. */
function dayBrief() {
  const { name, setting, plans: [plan] } = periods[fleets.indexOf(Math.max(...fleets))];
  const basis = chosenFor({ setting, weights: setting.weights }, DATA.standing);
  return { setting, plan, parts: openingParts(), basis, mapTitle: `Where the trains run in ${name}` };
}

byId("take-away").append(briefButton("day"), linkButton());
keepControlsInAddress(showPeriod);
offerBriefs(dayBrief);

// The day report: any one period's plan view.
"use strict";

function showPeriod() {
  const { name, setting, plans } = DATA.periods[byId("period").value];
  const [all, other] = [unpack(plans), byId("compare").selectedOptions[0]];
  const shown = [{ title: name, plan: all[0] }, ...(other.value ? [{ title: other.text, plan: all[other.value] }] : [])];
  byId("plan-view").replaceChildren(planView(setting, shown));
}

const fleets = DATA.periods.map(({ plans }) => unpack(plans)[0].fleet_cars);
byId("period").append(...DATA.periods.map(({ name }, value) => el("option", { value }, name)));
byId("period").value = fleets.indexOf(Math.max(...fleets));
for (const id of ["period", "compare"]) byId(id).addEventListener("change", showPeriod);
showPeriod();

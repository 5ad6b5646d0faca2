// The plans of the front, and what its controls, plots and table all need to know of them.
"use strict";

const { setting, plans: allPlans, others } = unpackPlans(DATA.view);
const [baseline] = others;
const measures = Object.fromEntries(setting.measures.map((measure) => [measure.key, measure]));
const OBJECTIVES = setting.objectives;

const mostExtras = allPlans.reduce((most, plan) => Math.max(most, plan.extras.length), 0);
const extraRoutes = distinct(allPlans.flatMap((plan) => plan.extras.map(({ route }) => route)));
/** What a heading calls the front's extra services. */
const extraLabel = extraRoutes.every(({ kind }) => kind === "through") ? "Through" : "Extra";

// The plans of the front, and what its controls, plots and table all need to know of them.
"use strict";

// `allPlans` holds the front, and beside it the front of plans without extra services.
const { setting, plans: allPlans, others } = unpackPlans(DATA.view);
const [baseline] = others;
const subject = allPlans[DATA.subject];
const measures = Object.fromEntries(setting.measures.map((measure) => [measure.key, measure]));
/** The keys of the objectives that have a weight, and of those that the front was searched on. */
const WEIGHED = setting.objectives;
const SEARCHED = DATA.front.objectives;
/** The figures that a row or a tooltip has room for. */
const MAIN_FIGURES = setting.mainFigures;

const mostExtras = allPlans.reduce((most, plan) => Math.max(most, plan.extras.length), 0);
const extraRoutes = distinct(allPlans.flatMap((plan) => plan.extras.map(({ route }) => route)));
/** What a heading calls the front's extra services. */
const extraLabel = extraRoutes.every(({ kind }) => kind === "through") ? "Through" : "Extra";

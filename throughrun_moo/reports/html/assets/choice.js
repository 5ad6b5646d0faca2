// Which plan the weights pick. This mirrors Python's WeightedScore, and is tested against it.
"use strict";

// Each plan's objectives are listed once, because a slider weighs the whole front at each step.
for (const plan of [...allPlans, ...others]) plan.objectives = WEIGHED.map((key) => plan[key]);

function weighted({ objectives }, factors) {
  let total = 0;
  for (let k = 0; k < factors.length; k++) total += factors[k] * objectives[k];
  return total;
}

const factorsFor = (weights) => weights.map((weight, k) => weight * DATA.scale[k]);

function rescore(plans, weights) {
  const factors = factorsFor(weights);
  for (const plan of plans) plan.score = weighted(plan, factors);
}

function nearLeast(plans, value) {
  const least = plans.reduce((low, plan) => Math.min(low, value(plan)), Infinity);
  return plans.filter((plan) => value(plan) <= least + Math.abs(least) * DATA.tolerance);
}

/** The lowest score; then the lowest under equal weights; then the first. */
const bestPlan = (plans) => nearLeast(nearLeast(plans, ({ score }) => score), (plan) => weighted(plan, DATA.tieFactors))[0];

const operatorShare = (weights) => sum(weights.filter((_, k) => DATA.isCost[k]));

/** The weights at a point of the sweep, where the operator's objectives get `share` of them. */
function sweepWeights(weights, share) {
  return weights.map((weight, k) => {
    const side = weights.filter((_, other) => DATA.isCost[other] === DATA.isCost[k]);
    const part = sum(side) ? weight / sum(side) : 1 / side.length;
    return part * (DATA.isCost[k] ? share : 1 - share);
  });
}

/** The stretches {plan, from, to} of the sweep. A score is a straight line along it. */
function sweepStretches(plans, weights) {
  const [start, end] = [0, 1].map((share) => factorsFor(sweepWeights(weights, share)));
  let lines = plans.map((plan) => ({ plan, base: weighted(plan, start), slope: weighted(plan, end) - weighted(plan, start) }));
  const stretches = [];
  let from = 0;
  while (from < 1 && lines.length) {
    const at = (line) => line.base + line.slope * from;
    const least = lines.reduce((low, line) => Math.min(low, at(line)), Infinity);
    // Of the lines that are lowest here, the one that falls fastest is lowest from here on.
    const best = lines.filter((line) => at(line) <= least + 1e-12).reduce((x, y) => (y.slope < x.slope - 1e-12 ? y : x));
    lines = lines.filter((line) => line.slope < best.slope - 1e-12);
    const to = lines.reduce((next, line) => Math.min(next, (line.base - best.base) / (best.slope - line.slope)), 1);
    if (to > from) stretches.push({ plan: best.plan, from, to });
    from = Math.max(from, to);
  }
  return stretches;
}

// Which plan the weights pick. This mirrors Python's WeightedScore, and is tested against it.
"use strict";

const OBJECTIVES = ["time_h", "imbalance", "car_km", "fleet_cars"];

function weighted(plan, factors) {
  return factors[0] * plan.time_h + factors[1] * plan.imbalance + factors[2] * plan.car_km + factors[3] * plan.fleet_cars;
}

const factorsFor = (weights) => weights.map((weight, k) => weight * DATA.scale[k]);

function nearLeast(plans, factors) {
  const least = plans.reduce((low, plan) => Math.min(low, weighted(plan, factors)), Infinity);
  return plans.filter((plan) => weighted(plan, factors) <= least * (1 + DATA.tolerance));
}

/** The lowest score; then the lowest under equal weights; then the first. */
const bestPlan = (plans, weights) => nearLeast(nearLeast(plans, factorsFor(weights)), DATA.tieFactors)[0];

/** The weights at a point of the sweep, where the operator's two objectives get `share` of them. */
function sweepWeights(weights, share) {
  const split = (x, y, total) => (x + y ? [x, y].map((part) => (total * part) / (x + y)) : [total / 2, total / 2]);
  return [...split(weights[0], weights[1], 1 - share), ...split(weights[2], weights[3], share)];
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

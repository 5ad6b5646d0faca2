// Whether extra services pay under the page's weights and filters. The sentences are Python's.
"use strict";

/**
 * @param {Plan} plan
 * @param {Plan} other
 */
const beats = (plan, other) => other.score > plan.score + Math.abs(plan.score) * DATA.tolerance;

/**
 * @param {Setting} setting
 * @param {Judgement} judgement
 */
function extrasVerdict({ extrasNoun, mostExtras }, { best, own, withExtras, isFiltered, isOffFront, isProven }) {
  /** @param {string} kind */
  const nonePasses = (kind) => `No plan ${kind} ${extrasNoun} on this page passes the filters.`;
  /** @param {string} outcome */
  const said = (outcome) => `${isFiltered ? "Within the filters: " : ""}${DATA.outcomes[outcome]}`;
  if (!mostExtras) return DATA.outcomes["not allowed"];
  if (isOffFront) return `At these weights, this front cannot say whether ${extrasNoun} pay.`;
  if (best.extras.length) {
    if (!own) return isFiltered ? nonePasses("without") : DATA.outcomes["no own plan"];
    if (!beats(best, own)) return said("no"); // the filters ask for a route
    return said(1 - best.score / own.score < DATA.slightGain ? "slight" : "pay");
  }
  if (isFiltered && !withExtras) return nonePasses("with");
  if (isProven) return said("no");
  return said(DATA.isCutShort ? "cut short" : "none found");
}

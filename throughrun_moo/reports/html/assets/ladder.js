// The report of a ladder of changes: any one rung, with its changes marked on the map.
"use strict";

/** @type {{ setting: Setting, plans: Plan[], others: Plan[] }} */
const ladder = unpackPlans(DATA.view);
const ladderView = { setting: ladder.setting, baseline: ladder.others[0], weights: ladder.setting.weights, caps: {} };
const rungList = /** @type {HTMLSelectElement} */ (byId("rung"));
const rungComparison = new Comparison(ladder.others, showRung);

/**
 * @param {Plan} plan
 * @param {Mark[]} marks
 * @param {number} mostHeight
 */
const rungMap = (plan, marks, mostHeight) => changesMap(ladder.setting, plan.services.map(({ route }) => route), marks, () => mostHeight);

/** @param {number} number */
const rungSummary = (number) =>
  el("div", { class: "summary" }, el("p", { class: "lead" }, DATA.rungs[number].lead), planSummary(ladderView, ladder.plans[number]));

function showRung() {
  const number = Number(rungList.value);
  const plan = ladder.plans[number];
  const { marks, isRecommended } = DATA.rungs[number];
  const [compared] = rungComparison.chosen;
  // The recommended plan is summed up at the top of the page, and a compared one on its card.
  const isSummedUp = isRecommended || Boolean(compared);
  const parts = [
    !isSummedUp && [el("div", { class: "actions" }, briefButton(planKey(plan)), downloadButton(ladder.setting, plan)), rungSummary(number)],
    marks.length > 0 && [el("h3", {}, "What changes"), rungMap(plan, marks, 520)],
  ];
  byId("rung-changes").replaceChildren(el("div", { class: "part" }, parts));
  drawMaps(byId("rung-changes"));
  fitTables(byId("rung-changes"));
  showPlans(ladderView, [{ title: compared ? rungList.selectedOptions[0].text : "Where the trains run", plan }, ...rungComparison.chosen]);
}

/** @param {string} key */
function rungBrief(key) {
  const { setting, plans, others } = ladder;
  const number = plans.findIndex((plan) => planKey(plan) === key);
  if (number < 0) {
    const plan = others.find((one) => planKey(one) === key);
    return plan && { setting, plan, parts: otherParts(ladderView, plan), basis: FOR_COMPARISON };
  }
  const { marks, isRecommended, basis } = DATA.rungs[number];
  const plan = plans[number];
  const parts = [isRecommended ? openingParts() : rungSummary(number), copiesOf("#ladder .scroll")];
  if (!marks.length) return { setting, plan, parts, basis };
  return { setting, plan, parts, basis, mapTitle: "What changes", map: rungMap(plan, marks, BRIEF_MAP_HEIGHT) };
}

const advised = ladder.plans[DATA.rungs.findIndex(({ isRecommended }) => isRecommended)];
byId("take-away").append(briefButton(planKey(advised)), downloadButton(ladder.setting, advised), linkButton());
rungList.addEventListener("change", showRung);
showRung();
keepControlsInAddress(showRung);
offerBriefs(rungBrief);

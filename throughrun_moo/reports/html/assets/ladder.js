// The report of a ladder of changes: any one rung, with its changes marked on the map.
"use strict";

/** @type {Record<Mark["kind"], { colour: string, words: string }>} */
const MARKS = {
  new: { colour: "#009e73", words: "New route" },
  more: { colour: "#0072b2", words: "More service" },
  less: { colour: "#e69f00", words: "Less service" },
  gone: { colour: "#b3001b", words: "No longer run" },
};
const [CHANGED_WIDTH, UNCHANGED_WIDTH] = [5, 2];

/** @type {{ setting: Setting, plans: Plan[], others: Plan[] }} */
const ladder = unpackPlans(DATA.view);
const ladderView = { setting: ladder.setting, baseline: ladder.others[0], weights: ladder.setting.weights, caps: {} };
const rungList = /** @type {HTMLSelectElement} */ (byId("rung"));
const rungComparison = new Comparison(ladder.others, showRung);

/**
 * The services that stay are grey, and each change has the colour of its kind.
 * @param {Plan} plan
 * @param {Mark[]} marks
 * @param {() => number} [mostHeight]
 */
function changesMap(plan, marks, mostHeight) {
  const staying = plan.services.filter(({ route }) => !marks.some(({ name }) => name === route.name));
  const lanes = [...staying.map(({ route }) => ({ route, mark: null })), ...marks.map((mark) => ({ route: mark.route, mark }))];
  /** @typedef {(typeof lanes)[number]} Lane */
  const kinds = Object.entries(MARKS).filter(([kind]) => marks.some((mark) => mark.kind === kind));
  const key = el("div", { class: "key" },
    [...kinds.map(([, style]) => style), { colour: TRACK_GREY, words: "Unchanged" }].map(({ colour, words }) => el("span", {}, swatch(colour), words)));
  return [key, mapFrame(ladder.setting, { services: lanes, extras: marks }, {
    title: "Map of the changes",
    laneWidth: (/** @type {Lane} */ { mark }) => (mark ? CHANGED_WIDTH : UNCHANGED_WIDTH),
    laneColour: (/** @type {{ service: Lane }} */ { service }) => (service.mark ? MARKS[service.mark.kind].colour : TRACK_GREY),
    laneTitle: (/** @type {{ service: Lane }} */ { service }) => service.mark?.text ?? "Unchanged",
  }, mostHeight)];
}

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
    marks.length > 0 && [el("h3", {}, "What changes"), changesMap(plan, marks, () => 520)],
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
  return { setting, plan, parts, basis, mapTitle: "What changes", map: changesMap(plan, marks, () => BRIEF_MAP_HEIGHT) };
}

const advised = ladder.plans[DATA.rungs.findIndex(({ isRecommended }) => isRecommended)];
byId("take-away").append(briefButton(planKey(advised)), downloadButton(ladder.setting, advised), linkButton());
rungList.addEventListener("change", showRung);
showRung();
keepControlsInAddress(showRung);
offerBriefs(rungBrief);

// The report of `worth`: the investments on the map, and the service that would use any one.
"use strict";

const appraisal = DATA.appraisal;
const PLACE_COLOURS = { link: "#0072b2", turnback: "#d55e00" };
const investmentList = /** @type {HTMLSelectElement | null} */ (document.getElementById("investment"));

/**
 * A station shows the best investment there. A dot's area is its share of the best gain.
 * @param {() => number} mostHeight
 */
function placesMap(mostHeight) {
  const items = [{ colour: PLACE_COLOURS.link, words: "Link" }, { colour: PLACE_COLOURS.turnback, words: "Turn-back" }];
  const note = appraisal.places.length ? "The larger the dot, the more it gains." : "No link or turn-back was found to help.";
  return [mapKey(items, note), sectionMap(appraisal.track, {
    title: "Map of the investments",
    section: () => ({ colour: TRACK_GREY, width: 2.5, title: "" }),
    station(number) {
      const place = appraisal.places.find(({ station }) => station === number);
      return place ? { colour: PLACE_COLOURS[place.kind], size: Math.sqrt(place.share), note: place.note, rank: place.isNamed ? 3 : 0 } : null;
    },
  }, mostHeight)];
}

function showInvestment() {
  if (!investmentList) return;
  const { title, gain, service, routes, marks } = appraisal.plans[Number(investmentList.value)];
  const view = byId("investment-service");
  const map = changesMap(mapSetting(appraisal.track), routes, marks, () => 600);
  view.replaceChildren(el("h3", {}, title), el("p", {}, `${gain} ${service}`), ...map);
  drawMaps(view);
}

/** @returns {Brief} */
const appraisalBrief = () => ({
  parts: copiesOf("#answer > :is(.lead, .summary, .caution, .standing)"),
  mapTitle: "Where they are",
  map: placesMap(() => 0.8 * BRIEF_MAP_HEIGHT),
  basis: "Each is tried alone, so their gains do not add up.",
});

byId("investment-places").append(...placesMap(() => 680));
drawMaps(byId("investment-places"));
byId("take-away").append(briefButton("investments"), linkButton());
investmentList?.addEventListener("change", showInvestment);
showInvestment();
keepControlsInAddress(showInvestment);
offerBriefs((key) => (key === "investments" ? appraisalBrief() : undefined));

// The report of a comparison: a map of each option, and the difference between any two.
"use strict";

const { tracks, columns, savings, minUnit } = DATA.sideBySide;
const [MORE_COLOUR, FEWER_COLOUR, STRANDED_COLOUR] = ["#0072b2", "#e69f00", "#111111"];
const [FASTER_COLOUR, SLOWER_COLOUR] = ["#0b8a6b", "#d55e00"];
const [WIDEST_CHANGE, THINNEST_CHANGE, PLAIN_WIDTH] = [10, 3, 1.5];
const WIDEST_SERVICES = 12;
const MOST_NAMED_STATIONS = 5;
/** @type {Record<SectionMeasure, { words: string, unit: string }>} */
const SECTION_MEASURES = {
  trains: { words: "Trains an hour, each way", unit: "" },
  passengers: { words: "Passengers an hour, both ways", unit: "" },
  loads: { words: "Fullest train, % of its places", unit: "%" },
};

const chosen = (/** @type {string} */ id) => /** @type {HTMLSelectElement} */ (byId(id)).value;
const signed = (/** @type {number} */ value, digits = 0) => `${value > 0 ? "+" : ""}${fixed(value || 0, digits)}`;
const largest = (/** @type {number[]} */ values) => Math.max(0, ...values.map(Math.abs));

/** @param {OptionColumn} column */
function optionMap({ title, track, services }) {
  const most = largest(columns.flatMap(({ trains }) => trains));
  const strokes = services.map(({ route, frequency, colour, label }) =>
    ({ route, colour, width: Math.max((WIDEST_SERVICES * frequency) / most, 1), title: `${label}: ${plural(frequency, "train")} an hour` }));
  const plan = { services: strokes, extras: services.filter(({ isExtra }) => isExtra) };
  const key = mapKey(services.map(({ colour, label, frequency }) => ({ colour, words: `${label}: ${frequency}` })));
  return el("figure", {}, el("h3", {}, title), strokesMap(mapSetting(tracks[track]), plan, { title: `Map of ${title}` }, () => 440), key);
}

/**
 * Each section of either column, by its id, with its figure in both.
 * @param {OptionColumn[]} pair
 * @param {SectionMeasure} measure
 */
function sectionChanges(pair, measure) {
  /** @type {Map<number, { name: string, values: number[] }>} */
  const sections = new Map();
  pair.forEach((column, side) => {
    const { sectionIds, sectionNames } = tracks[column.track];
    sectionIds.forEach((id, n) => {
      const section = sections.get(id) ?? { name: sectionNames[n], values: [0, 0] };
      section.values[side] = column[measure][n];
      sections.set(id, section);
    });
  });
  return new Map([...sections].map(([id, one]) => [id, { ...one, change: one.values[1] - one.values[0] }]));
}

/**
 * Each station of either column, by its id: the minutes that its mean trip takes longer, and its trips with no way.
 * @param {number[]} numbers Of the two columns.
 */
function stationChanges([before, after]) {
  const saved = savings[`${Math.min(before, after)}-${Math.max(before, after)}`];
  /** @type {Map<string, { name: string, trips: number, longer: number, stranded: number[] }>} */
  const stations = new Map();
  [columns[before], columns[after]].forEach((column, side) => {
    const { stationIds, stations: names } = tracks[column.track];
    stationIds.forEach((id, n) => {
      const longer = saved && Object.hasOwn(saved, id) ? Math.sign(before - after) * saved[id] : 0;
      const station = stations.get(id) ?? { name: names[n], trips: column.stationTrips[n], longer, stranded: [0, 0] };
      station.stranded[side] = column.stranded[n];
      stations.set(id, station);
    });
  });
  return { stations, isTimed: saved !== null };
}

/** The two that are chosen, and the larger of their networks to draw them on. */
function chosenPair() {
  const numbers = [chosen("against"), chosen("option")].map(Number);
  const pair = numbers.map((number) => columns[number]);
  const [track] = pair.map((column) => tracks[column.track]).sort((x, y) => y.sections.length - x.sections.length);
  return { numbers, pair, track, measure: /** @type {SectionMeasure} */ (chosen("measure")) };
}

/** @param {() => number} mostHeight */
function sectionChangesMap(mostHeight) {
  const { pair, track, measure } = chosenPair();
  const changes = sectionChanges(pair, measure);
  const most = largest([...changes.values()].map(({ change }) => change));
  const items = [{ colour: MORE_COLOUR, words: "More" }, { colour: FEWER_COLOUR, words: "Less" }, { colour: TRACK_GREY, words: "The same" }];
  return [mapKey(items, most ? `The widest is ${fixed(most, 0)}.` : "No section differs."), sectionMap(track, {
    title: "Map of the difference by section",
    section(number) {
      const { name = "", change = 0 } = changes.get(track.sectionIds[number]) ?? {};
      if (!change) return { colour: TRACK_GREY, width: PLAIN_WIDTH, title: `${name}: the same` };
      const width = Math.max((WIDEST_CHANGE * Math.abs(change)) / most, THINNEST_CHANGE);
      return { colour: change > 0 ? MORE_COLOUR : FEWER_COLOUR, width, title: `${name}: ${signed(change)}` };
    },
  }, mostHeight)];
}

/**
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
const scrollingTable = (headings, rows) => rows.length > 0 && el("div", { class: "by-station", tabindex: 0 }, figureTable(headings, rows));

function sectionsFigure() {
  const { pair, measure } = chosenPair();
  const { words, unit } = SECTION_MEASURES[measure];
  const differing = [...sectionChanges(pair, measure).values()].filter(({ change }) => change);
  const rows = differing.sort((x, y) => Math.abs(y.change) - Math.abs(x.change))
    .map(({ name, values, change }) => [name, ...values.map((value) => fixed(value, 0) + unit), signed(change)]);
  return el("figure", { id: "by-section" }, el("h3", {}, words), sectionChangesMap(() => 480),
    scrollingTable(["Section", ...pair.map(({ title }) => title), "Change"], rows));
}

function stationsFigure() {
  const { numbers, pair, track } = chosenPair();
  const { stations, isTimed } = stationChanges(numbers);
  const heading = el("h3", {}, "The mean trip from each station");
  if (!isTimed) return el("figure", { id: "by-station" }, heading, el("p", { class: "hint" }, "One of them has other demand, so their trips are not compared."));

  const isCutOff = (/** @type {{ trips: number, stranded: number[] }} */ { trips, stranded }) => largest(stranded) > trips / 2;
  const differing = [...stations.values()].filter(({ longer, stranded }) => longer || stranded[0] !== stranded[1]);
  differing.sort((x, y) => Number(isCutOff(y)) - Number(isCutOff(x)) || Math.abs(y.longer) - Math.abs(x.longer));
  const most = Math.max(largest(differing.map(({ longer }) => longer)), 0.5);
  const strands = differing.some(({ stranded }) => largest(stranded));
  const items = [{ colour: FASTER_COLOUR, words: "Faster" }, { colour: SLOWER_COLOUR, words: "Slower" }];
  if (strands) items.push({ colour: STRANDED_COLOUR, words: "Most of its trips have no way in one of them" });
  const map = sectionMap(track, {
    title: "Map of the difference by station",
    section: () => ({ colour: TRACK_GREY, width: PLAIN_WIDTH, title: "" }),
    station(number) {
      const station = stations.get(track.stationIds[number]);
      if (!station || !differing.includes(station)) return null;
      const rank = differing.indexOf(station) < MOST_NAMED_STATIONS ? 2 : 0;
      const note = `${signed(station.longer, 2)} ${minUnit} a trip`;
      if (isCutOff(station)) return { colour: STRANDED_COLOUR, size: 0.8, note: "no way for most trips", rank };
      const colour = station.longer ? (station.longer > 0 ? SLOWER_COLOUR : FASTER_COLOUR) : TRACK_GREY;
      return { colour, size: Math.sqrt(Math.abs(station.longer) / most), note, rank };
    },
  }, () => 480);
  const headings = ["Station", "Trips/h from it", `Change, ${minUnit}`, ...(strands ? pair.map(({ title }) => `No way in ${title}`) : [])];
  const rows = differing.map(({ name, trips, longer, stranded }) =>
    [name, fixed(trips, 0), longer ? signed(longer, 2) : "", ...(strands ? stranded.map((count) => fixed(count, 0)) : [])]);
  return el("figure", { id: "by-station" }, heading, mapKey(items, differing.length ? "" : "No station differs."), map, scrollingTable(headings, rows));
}

function showDifference() {
  const view = byId("difference-view");
  view.replaceChildren(sectionsFigure(), stationsFigure());
  drawMaps(view);
  fitTables(view);
}

/** @returns {Brief} */
function optionsBrief() {
  const { pair: [against, option], measure } = chosenPair();
  return {
    parts: copiesOf("#answer > :is(.lead, .summary, .caution), #changes .scroll"),
    mapTitle: `${option.title} against ${against.title}. ${SECTION_MEASURES[measure].words}`,
    map: sectionChangesMap(() => 0.8 * BRIEF_MAP_HEIGHT),
    basis: "All options are measured on the same trips, unless it says otherwise. Building costs are not counted.",
  };
}

byId("option-maps").append(...columns.map(optionMap));
drawMaps(byId("option-maps"));
byId("take-away").append(briefButton("options"), linkButton());
byId("difference").addEventListener("change", showDifference);
showDifference();
keepControlsInAddress(showDifference);
offerBriefs((key) => (key === "options" ? optionsBrief() : undefined));

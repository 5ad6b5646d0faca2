// Maps that need no plan of the page: of sections in colours of their own, and of changes to a service.
"use strict";

/** @type {Record<Mark["kind"], KeyItem>} */
const MARKS = {
  new: { colour: "#009e73", words: "New route" },
  more: { colour: "#0072b2", words: "More service" },
  less: { colour: "#e69f00", words: "Less service" },
  gone: { colour: "#b3001b", words: "No longer run" },
};
const [CHANGED_WIDTH, UNCHANGED_WIDTH] = [5, 2];

/**
 * What the map needs of a network.
 * @param {Track} track
 */
const mapSetting = (track) => ({ ...track, lines: track.lines.map((line) => ({ ...line, stops: line.stations })) });

/**
 * @param {KeyItem[]} items
 * @param {string} [note]
 */
const mapKey = (items, note) =>
  el("div", { class: "key" }, items.map(({ colour, words }) => el("span", {}, swatch(colour), words)), note ? el("span", {}, note) : null);

/**
 * The map draws the services of a plan, so each section stands in as one.
 * @param {Track} track
 * @param {{ title: string, section(number: number): Stroke, station?(number: number): Dot | null }} style
 * @param {() => number} [mostHeight]
 */
function sectionMap(track, { title, section, station }, mostHeight) {
  const services = track.sections.map((stops, number) => ({ route: { stops, sections: [number] }, ...section(number) }));
  return strokesMap(mapSetting(track), { services, extras: [] }, { title, station }, mostHeight);
}

/**
 * @param {object} setting
 * @param {{ services: (Stroke & { route: Lane })[], extras: { route: Lane }[] }} plan The ends of its `extras` are marked.
 * @param {{ title: string, station?(number: number): Dot | null }} style
 * @param {() => number} [mostHeight]
 */
function strokesMap(setting, plan, style, mostHeight) {
  return mapFrame(setting, plan, {
    ...style,
    laneWidth: (/** @type {Stroke} */ { width }) => width,
    laneColour: (/** @type {{ service: Stroke }} */ { service }) => service.colour,
    laneTitle: (/** @type {{ service: Stroke }} */ { service }) => service.title,
  }, mostHeight);
}

/**
 * The services that stay are grey, and each change has the colour of its kind.
 * @param {object} setting
 * @param {(Lane & { name: string })[]} routes Those of the plan, changed or not.
 * @param {Mark[]} marks
 * @param {() => number} [mostHeight]
 */
function changesMap(setting, routes, marks, mostHeight) {
  const staying = routes.filter((route) => !marks.some(({ name }) => name === route.name));
  const services = [
    ...staying.map((route) => ({ route, colour: TRACK_GREY, width: UNCHANGED_WIDTH, title: "Unchanged" })),
    ...marks.map(({ route, kind, text }) => ({ route, colour: MARKS[kind].colour, width: CHANGED_WIDTH, title: text })),
  ];
  const kinds = Object.entries(MARKS).filter(([kind]) => marks.some((mark) => mark.kind === kind));
  return [
    mapKey([...kinds.map(([, item]) => item), { colour: TRACK_GREY, words: "Unchanged" }]),
    strokesMap(setting, { services, extras: marks }, { title: "Map of the changes" }, mostHeight),
  ];
}

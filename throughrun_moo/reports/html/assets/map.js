// The map of a plan: its services side by side, in the colours of their lines or of their loads.
"use strict";

const LEAST_GAP = 15; // in pixels. With stations any closer, only the major ones are marked.
/** By a station's rank, from a plain one to a terminus. A longer or more tangled line would only clutter the map. */
const MOST_LEADER_COSTS = [0, 90, 110, 110, 180];
const MOST_MAP_TRIES = 8;
const TRACK_GREY = "#c5cbd5";
/** Colours for loads up to these shares of the limit, from light to dark. Beyond it is an overload. */
const LOAD_CLASSES = [[0.25, "#bfe0d8"], [0.5, "#6cb8c4"], [0.75, "#2f7fb5"], [1, "#23356f"], [Infinity, "#e4350b"]];

const pointList = (points) => points.map((point) => point.map((part) => part.toFixed(1))).join(" ");
const svgTitle = (text) => el("svg:title", {}, text);

/** The stations at which a route passes from one line's track to another's. */
function linksOn(setting, { stops, sections }) {
  const isOnOneLine = (one, other) => setting.lines.some((line) => line.sections.includes(one) && line.sections.includes(other));
  return stops.slice(1, -1).filter((_, n) => !isOnOneLine(sections[n], sections[n + 1]));
}

/** For each station: whether extra services `turn` or take a `link` there, and whether it is a `terminus`, and whether it is `major`. */
function stationRoles(setting, plan) {
  const routes = plan.extras.map(({ route }) => route);
  const turning = routes.flatMap(({ stops }) => (stops[0] === stops.at(-1) ? [] : [stops[0], stops.at(-1)]));
  const linking = routes.flatMap((route) => linksOn(setting, route));
  const termini = setting.lines.flatMap(({ stops, isRing }) => (isRing ? [] : [stops[0], stops.at(-1)]));
  const sectionEnds = setting.sections.flat();
  return setting.stations.map((_, n) => {
    const [turn, link] = [turning.includes(n), linking.includes(n)];
    const isFork = sectionEnds.filter((end) => end === n).length > 2;
    const terminus = termini.includes(n);
    return { turn, link, terminus, major: turn || link || isFork || terminus };
  });
}

/** A bar across the track, as wide as the most services that meet there. */
function stationMark(point, { direction, width }, { turn, link }) {
  const across = rightOf(direction);
  const bar = (reach, kind) => el("svg:polyline", { class: kind, points: pointList([-reach, reach].map((side) => moved(point, across, side))) });
  const ring = link && el("svg:circle", { class: "link", cx: point[0], cy: point[1], r: width / 2 + 6 });
  return [ring, turn ? bar(width / 2 + 3, "turn") : [bar(width / 2, "stop-edge"), bar(width / 2, "stop")]];
}

/** A cross on a lane, at each station that its service passes without stopping. */
function passingMarks(setting, ofService, colourOf) {
  return ofService.map((lane, step) => {
    const { route } = lane.service;
    if (!route.skips?.includes(route.stops[step])) return null;
    const [x, y] = lanePoints(ofService, step)[0];
    const cross = el("svg:path", { d: `M${x - 3} ${y - 3}l6 6m0 -6l-6 6` });
    const disc = el("svg:circle", { cx: x, cy: y, r: 6, stroke: colourOf(lane) });
    return el("svg:g", { class: "passing" }, disc, cross, svgTitle(`${setting.stations[route.stops[step]]}: the express passes without stopping`));
  });
}

/**
 * `style` says what a map shows: `laneColour(lane)`, `laneTitle(lane)` and `laneWidth(service, widest)`;
 * whether it `namesAll` stations and `namesFullest` section; and perhaps `station(number)`, which gives a {colour, size, note, rank} in place of the plain mark.
 * Termini that were `crowdedOut` of earlier tries are named first, within wider margins.
 */
function mapPicture(setting, plan, style, width, mostHeight, crowdedOut = []) {
  const { points, height } = fittedPlaces(setting, width, mostHeight, style.namesAll ? 125 : 60, crowdedOut.length > 0);
  const gaps = setting.sections.map(([start, end]) => lengthOf(minus(points[end], points[start])));
  const usualGap = gaps.sort((x, y) => x - y)[gaps.length >> 1];
  const widest = Math.min(Math.max(0.8 * usualGap, 10), 20);
  const showsAll = style.namesAll && usualGap >= LEAST_GAP;
  const { lanes, bundles } = planLanes(setting, plan, points, (service) => style.laneWidth(service, widest));
  const room = new MapRoom(width, height, points);
  const isIdle = (_, section) => !plan.services.some(({ route }) => route.sections.includes(section));
  const idle = setting.sections.filter(isIdle).map((ends) => el("svg:polyline", { class: "idle", points: pointList(ends.map((end) => points[end])) }));
  for (const [start, end] of setting.sections) room.take(bandBetween(points[start], points[end], 2));
  for (const { ends: [start, end], width: thickness } of bundles) room.take(bandBetween(points[start], points[end], thickness));

  const drawnLanes = lanes.map((ofService) => el("svg:g", { class: "service-lanes" }, ofService.map((lane, step) =>
    el("svg:polyline", { points: pointList(lanePoints(ofService, step)), stroke: style.laneColour(lane), "stroke-width": lane.width.toFixed(2) },
      svgTitle(style.laneTitle(lane))))));
  const stations = stationRoles(setting, plan).map((role, number) => {
    const meeting = bundles.filter(({ ends }) => ends.includes(number));
    const bundle = meeting.reduce((best, one) => (one.width > best.width ? one : best), { direction: [1, 0], width: 0 });
    const own = style.station?.(number);
    const radius = own ? Math.max(own.size * widest * 0.7, 2.5) : bundle.width / 2 + (role.link ? 7 : 3 * role.turn);
    const point = points[number];
    if (own || role.link) room.take(bandBetween(moved(point, [1, 0], -0.7 * radius), moved(point, [1, 0], 0.7 * radius), 1.4 * radius));
    return { number, role, bundle, point, own, radius };
  });
  const marks = stations.map(({ number, role, bundle, point, own, radius }) => {
    const notes = [own?.note, role.turn && "extra trains turn back", role.link && "a link is in use"].filter(Boolean);
    const mark = own
      ? el("svg:circle", { class: "change", cx: point[0], cy: point[1], r: radius, fill: own.colour })
      : (showsAll || role.major) && stationMark(point, bundle, role);
    return el("svg:g", { class: "station", "data-at": pointList([point]) }, mark, svgTitle([setting.stations[number], ...notes].join(": ")));
  });
  const passings = style.station ? [] : lanes.map((ofService) => passingMarks(setting, ofService, style.laneColour));
  const rank = ({ number, role, own }) => 8 * (crowdedOut.lastIndexOf(number) + 1) + 4 * role.terminus + (own?.rank ?? 2 * (role.turn || role.link)) + role.major;
  const named = stations.filter((station) => rank(station) > 0 || showsAll).sort((x, y) => rank(y) - rank(x));
  const label = (station) => room.label({
    kind: "name",
    number: station.number,
    text: setting.stations[station.number],
    point: station.point,
    distance: station.radius + 3,
    isBold: station.role.major,
    mostLeaderCost: MOST_LEADER_COSTS[rank(station)] ?? MOST_LEADER_COSTS.at(-1),
    prefersSlant: showsAll && !station.role.terminus && Math.abs(station.bundle.direction[1]) < 0.35,
  });
  const termini = named.filter(({ role }) => role.terminus);
  const ofTermini = termini.map(label);
  const fullest = style.namesFullest ? fullestLabel(setting, plan, points, room, widest) : null;
  const labels = [ofTermini, fullest?.mark, named.slice(termini.length).map(label)];
  return {
    picture: el("svg:svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": style.title }, idle, drawnLanes, marks, passings, labels),
    caption: [passings.flat().some(Boolean) && "× is a station that an express passes without stopping. ", fullest?.caption],
    unnamed: termini.filter((_, n) => !ofTermini[n]).map(({ number }) => number),
  };
}

/** The fullest section, at the end of a leader line from its middle. With little room, only its load is there. */
function fullestLabel(setting, plan, points, room, widest) {
  const ends = setting.wordsOf(plan).fullestSection;
  const [from, to] = ends.map((end) => settings(setting.stations[end]));
  const point = moved(points[ends[0]], minus(points[ends[1]], points[ends[0]]), 0.5);
  const load = `Fullest, ${percent(plan.max_load_factor)}`;
  const section = ends.map((end) => setting.stations[end]).join(" to ");
  const stacked = (n) => [`${load}: `, ...from.at(n).with(-1, `${from.at(n).at(-1)} `), ...to.at(n).with(0, `to ${to.at(n)[0]}`)];
  const labelOf = (forms) => room.label({ kind: "fullest", text: load, forms, point, distance: widest / 2, isBold: true, mostLeaderCost: MOST_LEADER_COSTS.at(-1) });
  const named = labelOf([[`${load}: `, section], stacked(0), stacked(-1)]);
  return {
    mark: [el("svg:circle", { class: "fullest-dot", cx: point[0], cy: point[1], r: 3.5 }), named ?? labelOf([[load]])],
    caption: !named && `The red dot is the fullest section, ${section}. `,
  };
}

/** A place for a map, which `drawMaps` fills once its width is known. */
function mapFrame(setting, plan, style, mostHeight = (width) => (width < 450 ? 1.5 * width : Math.min(width, 680))) {
  const frame = el("div", { class: "map" });
  frame.draw = (width) => {
    const tries = [];
    // Where few termini are left out, another order often finds room for all.
    do tries.push(mapPicture(setting, plan, style, width, mostHeight(width), tries.flatMap(({ unnamed }) => unnamed)));
    while (tries.at(-1).unnamed.length && tries.length * tries.at(-1).unnamed.length < MOST_MAP_TRIES);
    const { picture, caption, unnamed } = tries.reduce((best, one) => (one.unnamed.length < best.unnamed.length ? one : best));
    frame.replaceChildren(picture, el("p", { class: "hint" }, caption, unnamed.length > 0 && `No room to name these termini: ${unnamed.map((number) => setting.stations[number]).join("; ")}.`));
    frame.drawnWidth = width;
    if (unnamed.length) frame.dispatchEvent(new Event("termini-unnamed", { bubbles: true }));
  };
  return frame;
}

/** Those in a closed fold wait until it opens. */
function drawMaps(root = document, widthOf = (frame) => frame.clientWidth) {
  const frames = [...root.querySelectorAll(".map:not(details:not([open]) *)")].map((frame) => [frame, widthOf(frame)]);
  for (const [frame, width] of frames) if (width && width !== frame.drawnWidth) frame.draw(width);
}

/** Widths go by frequency, on a scale that the `plans` of one view share. */
function widthByFrequency(plans) {
  const onSection = (plan, section) => sum(plan.services.filter(({ route }) => route.sections.includes(section)).map(({ frequency }) => frequency));
  const most = Math.max(...plans.flatMap((plan) => distinct(plan.services.flatMap(({ route }) => route.sections)).map((section) => onSection(plan, section))));
  return ({ frequency }, widest) => Math.max((widest * frequency) / most, 1.5);
}

function servicesMap(setting, plan, laneWidth, mostHeight) {
  const roles = stationRoles(setting, plan);
  const key = el("div", { class: "key" },
    serviceKey(setting, plan),
    roles.some(({ turn }) => turn) && el("span", {}, el("span", { class: "swatch turn" }), "Extra trains turn back"),
    roles.some(({ link }) => link) && el("span", {}, el("span", { class: "swatch link" }), "Link in use"),
    el("span", {}, `Width is trains an hour. ${setting.isSchematic ? "A schematic" : "North is up"}, not to scale.`));
  return [key, mapFrame(setting, plan, {
    title: "Map of the services",
    namesFullest: true,
    namesAll: true,
    laneWidth,
    laneColour: ({ service }) => serviceColour(setting, plan, service),
    laneTitle: ({ service }) => `${service.route.label}: ${plural(service.frequency, "train")} an hour of ${plural(service.cars, "car")}`,
  }, mostHeight)];
}

function loadMap(setting, plan, laneWidth, mostHeight) {
  const factors = setting.loadFactors(plan);
  const loadOf = ({ number, step }) => Math.max(...factors[number].map((way) => way[step]));
  // A drawn load is rounded, so only a plan's own overloads can say that it is over the limit.
  const shareOf = (lane) => {
    const ends = lane.service.route.stations.slice(lane.step, lane.step + 2);
    const isOver = plan.overloads.some(({ service, section }) => service === lane.service.route.name && section.every((name) => ends.includes(name)));
    return isOver ? Infinity : Math.min(loadOf(lane) / setting.limit, 1);
  };
  const key = el("div", { class: "key" }, LOAD_CLASSES.map(([share, colour]) =>
    el("span", {}, swatch(colour), share > 1 ? "over the limit" : `to ${percent(share * setting.limit)}`)));
  return [key, mapFrame(setting, plan, {
    title: "Map of the loads",
    namesFullest: true,
    laneWidth,
    laneColour: (lane) => LOAD_CLASSES.find(([share]) => shareOf(lane) <= share)[1],
    laneTitle: (lane) => `${lane.service.route.label}, ${lane.service.route.stations.slice(lane.step, lane.step + 2).join(" and ")}: ${percent(loadOf(lane))}`,
  }, mostHeight)];
}

onNewWidth(() => drawMaps());
addEventListener("unfolded", ({ target }) => drawMaps(target));
addEventListener("beforeprint", () => drawMaps(byId("plan-view") ?? document, (frame) => Math.min(frame.clientWidth, PRINT_WIDTH)));
addEventListener("afterprint", () => drawMaps());

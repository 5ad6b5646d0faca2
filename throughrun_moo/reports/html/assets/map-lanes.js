// The geometry of the map: where stations lie on the page, and services side by side between them.
"use strict";

const LANE_GAP = 1;
const MOST_SCALE = 90; // pixels between two stations
const MOST_SCHEMATIC_STRETCH = 1.8;

const minus = (p, q) => [p[0] - q[0], p[1] - q[1]];
const moved = (p, direction, distance) => [p[0] + direction[0] * distance, p[1] + direction[1] * distance];
const lengthOf = (vector) => Math.hypot(...vector);
const unit = (vector) => (lengthOf(vector) ? vector.map((part) => part / lengthOf(vector)) : [1, 0]);
const rightOf = ([x, y]) => [-y, x];

/** The stations' `points` in a frame of this width, and the `height` that it then needs. Along a level line, names need `flatMargin`. `isRoomy` widens the margins. */
function fittedPlaces({ places, isSchematic }, width, mostHeight, flatMargin, isRoomy) {
  const extent = (points) => [0, 1].map((axis) => span(points, (point) => point[axis]));
  let points = places.map(([east, north]) => [east, -north]);
  let sizes = extent(points).map(([low, high]) => high - low);
  const isFlat = () => sizes[1] < 0.1 * sizes[0];
  // A schematic has no north, so it may stand upright in a narrow frame.
  if (isSchematic && sizes[0] > sizes[1] && width < (isFlat() ? 600 : 450)) {
    points = points.map(([x, y]) => [y, x]);
    sizes = sizes.reverse();
  }
  const margins = [Math.min(Math.max(0.11 * width, 58), 110), isFlat() ? flatMargin : 36].map((margin, axis) => margin + isRoomy * [12, 30][axis]);
  const room = [width, mostHeight].map((length, axis) => (length - 2 * margins[axis]) / Math.max(sizes[axis], 0.01));
  const least = Math.min(...room);
  const longer = Number(sizes[1] > sizes[0]);
  const scales = room.map((scale, axis) => Math.min(scale, MOST_SCALE, least * (isSchematic && axis === longer ? MOST_SCHEMATIC_STRETCH : 1)));
  const height = Math.round(sizes[1] * scales[1] + 2 * margins[1]);
  const middles = extent(points).map(([low, high]) => (low + high) / 2);
  const centre = [width / 2, height / 2];
  return { height, points: points.map((point) => point.map((part, axis) => centre[axis] + (part - middles[axis]) * scales[axis])) };
}

/** The stations that a route meets after `here`, when it comes from `before`. */
function stopsBeyond({ stops }, before, here) {
  const at = stops.findIndex((stop, n) => stop === here && [stops[n - 1], stops[n + 1]].includes(before));
  return stops[at - 1] === before ? stops.slice(at + 1) : stops.slice(0, at).reverse();
}

/** Above 0 if route `b` turns off to the right of `a` beyond `here`, below 0 if left, and 0 if they never part. */
function partingSide(points, a, b, before, here) {
  const [ofA, ofB] = [a, b].map((route) => [before, here, ...stopsBeyond(route, before, here)]);
  const at = ofA.findIndex((stop, n) => stop !== ofB[n]);
  if (at < 0 || at >= ofB.length) return 0;
  const heading = minus(points[ofA[at - 1]], points[ofA[at - 2]]);
  const turn = (stops) => {
    const [x, y] = minus(points[stops[at]], points[stops[at - 1]]);
    return Math.atan2(heading[0] * y - heading[1] * x, heading[0] * x + heading[1] * y);
  };
  return turn(ofB) - turn(ofA);
}

/**
 * Below 0 if lane `x` lies left of lane `y`, for a train from `start` to `end`. Each service keeps
 * to the side on which it will leave, so that few of them cross.
 */
function laneOrder(points, start, end, x, y) {
  if (x.number > y.number) return -laneOrder(points, start, end, y, x);
  const isAlong = x.service.route.stops[x.step] === start;
  const [before, here] = isAlong ? [start, end] : [end, start];
  const routes = [x.service.route, y.service.route];
  const side = partingSide(points, ...routes, before, here) || -partingSide(points, ...routes, here, before) || 1;
  return isAlong ? -side : side;
}

/**
 * [service][step] is the {service, number, step, width, from, to} of each section of each route,
 * and `bundles` has for each section in use its two `ends` and the `width` of all its lanes.
 */
function planLanes(setting, plan, points, widthOf) {
  const byEnds = new Map(); // separate tracks between the same two stations lie side by side too
  const lanes = plan.services.map((service, number) => service.route.sections.map((_, step) => {
    const lane = { service, number, step, width: widthOf(service) };
    const key = service.route.stops.slice(step, step + 2).sort((x, y) => x - y).join();
    byEnds.set(key, [...byEnds.get(key) ?? [], lane]);
    return lane;
  }));
  const bundles = [...byEnds].map(([key, beside]) => {
    const [start, end] = key.split(",").map(Number);
    const direction = unit(minus(points[end], points[start]));
    const width = sum(beside.map((lane) => lane.width + LANE_GAP)) - LANE_GAP;
    const inset = Math.min(width / 2, 0.3 * lengthOf(minus(points[end], points[start])));
    let edge = -width / 2;
    for (const lane of beside.sort((x, y) => laneOrder(points, start, end, x, y))) {
      const aside = (point) => moved(point, rightOf(direction), edge + lane.width / 2);
      const ends = [aside(moved(points[start], direction, inset)), aside(moved(points[end], direction, -inset))];
      [lane.from, lane.to] = lane.service.route.stops[lane.step] === start ? ends : ends.reverse();
      lane.reach = inset;
      edge += lane.width + LANE_GAP;
    }
    return { ends: [start, end], direction, width };
  });
  return { lanes, bundles };
}

/** The points of one lane, from half way round the station behind it to half way round the one ahead. */
function lanePoints(ofService, step) {
  const lane = ofService[step];
  const { stops } = lane.service.route;
  const neighbour = (n) => (stops[0] === stops.at(-1) ? ofService.at(n % ofService.length) : ofService[n]);
  const halfway = (p, q) => moved(p, minus(q, p), 0.5);
  const [behind, ahead] = [neighbour(step - 1), neighbour(step + 1)];
  const direction = unit(minus(lane.to, lane.from));
  return [
    behind ? halfway(behind.to, lane.from) : moved(lane.from, direction, -lane.reach),
    lane.from,
    lane.to,
    ahead ? halfway(lane.to, ahead.from) : moved(lane.to, direction, lane.reach),
  ];
}

// Pointing at a train on the diagram. Plotly's own hover finds the nearest call, which is often
// another train's, so this finds the nearest line.
"use strict";

/** How far from a line the pointer may be, in pixels. */
const REACH_PX = { mouse: 8, touch: 22 };

/**
 * A leg in the pixels of its plot.
 * @param {PlotElement} plot
 * @param {Leg} leg
 * @param {number[]} km Of each station of the corridor.
 * @returns {Point[]} Where it arrives at its first station, leaves that, and reaches the next.
 */
function legPoints({ _fullLayout: { xaxis, yaxis } }, { trip, stop, ends: [from, to] }, km) {
  const calls = [[trip.arrivals[stop], from], [trip.departures[stop], from], [trip.arrivals[stop + 1], to]];
  return calls.map(([second, position]) => [xaxis._offset + xaxis.l2p(second), yaxis._offset + yaxis.l2p(km[position])]);
}

/**
 * @param {Point} point
 * @param {Point} start
 * @param {Point} end
 */
function distanceToSegment([x, y], [x0, y0], [x1, y1]) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const share = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(x - x0 - share * dx, y - y0 - share * dy);
}

/**
 * The leg whose line is nearest to a point within the plot's axes, if any is in reach.
 * @param {PlotElement} plot
 * @param {Diagram} diagram
 * @param {Point} point
 * @param {number} reach
 */
function legAt(plot, { legs, km }, point, reach) {
  const { _offset: left, _length: width } = plot._fullLayout.xaxis;
  if (point[0] < left || point[0] > left + width) return null;
  let nearest = null;
  let least = reach;
  for (const leg of legs()) {
    const [arrives, leaves, reaches] = legPoints(plot, leg, km);
    const distance = Math.min(distanceToSegment(point, arrives, leaves), distanceToSegment(point, leaves, reaches));
    if (distance < least) [nearest, least] = [leg, distance];
  }
  return nearest;
}

/**
 * @param {Leg} leg
 * @param {Point} point
 * @param {number} plotWidth
 */
function legTip({ trip, stop }, [x, y], plotWidth) {
  const isHeld = trip.arrivals[stop] < trip.departures[stop];
  const place = (/** @type {number} */ n) => `${trip.skips.includes(trip.stations[n]) ? "Passes " : ""}${trip.stations[n]}`;
  const side = x > plotWidth / 2 ? `right:${Math.max(plotWidth - x + 12, 0)}px` : `left:${x + 12}px`;
  return el("div", { class: "tip", role: "status", style: `${side};top:${y + 14}px` },
    el("b", {}, `${trip.service.name}, ${percent(trip.loads[stop])} full`),
    el("div", {}, `${place(stop)} ${exactly(trip.departures[stop])}${isHeld ? `, held from ${exactly(trip.arrivals[stop])}` : ""}`),
    el("div", {}, `${place(stop + 1)} ${exactly(trip.arrivals[stop + 1])}`),
    el("div", { class: "hint" }, `Trip ${trip.name}, train ${trip.train}, ${plural(trip.cars, "car")}`));
}

/**
 * Outlines the train that a mouse is on or a finger has tapped, and says which it is.
 * @param {PlotElement} plot
 * @param {Diagram} diagram
 */
function followPointer(plot, diagram) {
  const overlay = el("div", { class: "pointed" });
  /** @param {PointerEvent} event */
  const point = ({ clientX, clientY, pointerType }) => {
    const { x, y, width } = plot.getBoundingClientRect();
    const at = /** @type {Point} */ ([clientX - x, clientY - y]);
    const leg = legAt(plot, diagram, at, pointerType === "touch" ? REACH_PX.touch : REACH_PX.mouse);
    if (!leg) return overlay.replaceChildren();
    const { _offset: left, _length: length } = plot._fullLayout.xaxis;
    const d = diagram.legs().filter(({ trip }) => trip === leg.trip).map((one) => `M${legPoints(plot, one, diagram.km).join("L")}`).join("");
    const outline = el("svg:svg", { style: `clip-path:inset(0 ${width - left - length}px 0 ${left}px)` }, el("svg:path", { d }));
    return overlay.replaceChildren(outline, legTip(leg, at, width));
  };
  plot.after(overlay);
  plot.addEventListener("pointermove", point);
  plot.addEventListener("pointerdown", point);
  plot.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && overlay.replaceChildren());
  addEventListener("change", () => overlay.replaceChildren());
  onNewWidth(() => overlay.replaceChildren());
}

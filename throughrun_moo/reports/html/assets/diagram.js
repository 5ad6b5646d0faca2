// The line diagram. Each line is a strip down the page, with a lane for each service on its track
// and a row for each landmark, so that names never collide on any network.
"use strict";

const LANE_WIDTH = 11;

/** The line that a service takes from a station where it leaves `line`, or null where it ends. */
function lineBeyond(setting, line, { route }, station) {
  const at = (step) => [route.stations[step], route.stations[step + 1]].includes(station);
  const section = route.sections.find((number, step) => at(step) && !line.sections.includes(number));
  if (section === undefined) return null;
  const onTrack = (other) => other.sections.filter((number) => route.sections.includes(number)).length;
  const lines = setting.lines.filter((other) => other.sections.includes(section));
  return setting.lines[route.line] ?? lines.reduce((best, other) => (onTrack(other) > onTrack(best) ? other : best));
}

/** What happens at a landmark, in a few phrases. The marks stand for the services' lanes. */
function landmarkNotes(setting, plan, line, { name, position, changing, meeting, passing }) {
  if (line.isRing && position === line.sections.length) return ["round to the top"];
  const isEnd = !line.isRing && (position === 0 || position === line.sections.length);
  const happenings = new Map();
  for (const service of changing) {
    const beyond = lineBeyond(setting, line, service, name);
    let words = "turn back";
    if (beyond) words = service.route.line === null ? `run on along ${beyond.label}` : `${beyond.label} ${isEnd ? "runs on" : "branches off"}`;
    happenings.set(words, [...happenings.get(words) ?? [], service]);
  }
  if (passing.length) happenings.set("no stop", passing);
  const notes = [...happenings].map(([words, services]) => [
    services.map((service) => el("span", { title: service.route.label }, swatch(serviceColour(setting, plan, service)))),
    words,
  ]);
  const others = meeting.filter((other) => !changing.some(({ route }) => setting.lines[route.line] === other));
  return others.length ? [...notes, `change for ${joined(others.map(({ label }) => label))}`] : notes;
}

function lineStrip(setting, plan, line, running) {
  const own = plan.own[setting.lines.indexOf(line)];
  const lanes = distinct([own, ...plan.services]).filter((service) => running.flat().some((one) => one.service === service));
  const stops = landmarks(setting, line, running);
  const rows = stops.map((stop, row) => {
    const halves = lanes.flatMap((service, lane) => ["above", "below"].map((half) => {
      const leaves = stop.changing.includes(service) && lineBeyond(setting, line, service, stop.name);
      const style = `left:${lane * LANE_WIDTH}px;background:${serviceColour(setting, plan, service)}`;
      if (stop[half].includes(service)) return el("span", { class: `lane ${half}${stop.passing.includes(service) ? " passing" : ""}`, style });
      return leaves ? el("span", { class: `lane ${half} leaving`, style }) : null;
    }));
    const used = lanes.flatMap((service, lane) => ([...stop.above, ...stop.below].includes(service) ? [lane] : []));
    const width = ((used.at(-1) ?? 0) + 1) * LANE_WIDTH;
    const between = row + 1 < stops.length ? stops[row + 1].position - stop.position - 1 : 0;
    return [
      el("div", { class: "lanes" }, halves, el("span", { class: "pill", style: `width:${width + 3}px` })),
      el("div", { class: "stop" },
        el("b", {}, stop.name),
        el("small", {}, landmarkNotes(setting, plan, line, stop).map((note) => el("span", {}, note))),
        between > 0 && el("small", { class: "between" }, `then ${plural(between, "other stop")}`)),
    ];
  });
  const style = `grid-template-columns:${Math.max(lanes.length, 1) * LANE_WIDTH + 10}px 1fr`;
  return el("div", { class: "strip", style }, el("h4", {}, line.label), rows);
}

/** `byLine` is the plan's `servicesByLine`. */
function lineDiagram(setting, plan, byLine) {
  const strips = setting.lines.map((line, n) => lineStrip(setting, plan, line, byLine[n]));
  const lanes = Math.max(...byLine.map((running) => distinct(running.flat().map(({ service }) => service)).length));
  return el("div", { class: "diagram", style: `--lanes:${lanes * LANE_WIDTH}px`, role: "group", "aria-label": "Line diagram" }, strips);
}

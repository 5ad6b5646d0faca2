// How full each service is, line by line and section by section.
"use strict";

const percent = (load) => `${fixed(100 * load, 0)}%`;
const fullest = (running, direction) => Math.max(0, ...running.map(({ loads }) => loads[direction]));

/**
 * The track in stretches, each drawn once under the first line that lists it: {line, from, to, lines},
 * with the positions of its ends along that line, and all the lines that share it.
 */
function trackStretches(setting) {
  const company = (section) => setting.lines.filter(({ sections }) => sections.includes(section));
  const stretches = [];
  for (const line of setting.lines) {
    line.sections.forEach((section, step) => {
      const lines = company(section);
      const last = stretches.at(-1);
      if (lines[0] !== line) return;
      const goesOn = last?.line === line && last.to === step && last.lines.length === lines.length && lines.every((one) => last.lines.includes(one));
      if (goesOn) last.to = step + 1;
      else stretches.push({ line, from: step, to: step + 1, lines });
    });
  }
  return stretches;
}

/** A stretch that one line has to itself leads toward that line's termini. */
function directionHeadings({ line, from, to, lines }) {
  if (line.isRing && to - from === line.sections.length) return [line.stations[1], line.stations.at(-2)].map((next, n) => `Round by ${next}\u00a0${"↓↑"[n]}`);
  const ends = lines.length === 1 && !line.isRing ? [line.stations.at(-1), line.stations[0]] : [line.stations[to], line.stations[from]];
  return ends.map((end, n) => `Toward ${end}\u00a0${"↓↑"[n]}`);
}

/** The bars of one section in one direction. `ends` are in the order that trains meet them. */
function loadCell({ setting, plan, top }, ends, running, direction, before, bars) {
  const across = (load) => `${(100 * load) / top}%`;
  const words = running.map(({ service, loads }) => `${service.route.label} ${percent(loads[direction])}`);
  const isOver = plan.overloads.some(({ service, section }) =>
    section.every((name, n) => name === ends[n]) && running.some((one) => one.service.route.name === service));
  const title = `${ends.join(" to ")}: ${words.join(", ") || "no trains"}, ${setting.baselineName} ${percent(before)}`;
  return el("div", { class: "cell", title },
    el("div", { class: bars > 2 ? "bars many" : "bars", style: `--bars:${bars}` },
      running.map(({ colour, loads }) => el("div", { class: "fill", style: `width:${across(loads[direction])};background:${colour}` })),
      el("div", { class: "limit", style: `left:${across(setting.limit)}` }),
      el("div", { class: "tick", style: `left:${across(before)}` })),
    el("span", { class: isOver ? "value worse" : "value" }, running.length ? percent(fullest(running, direction)) : "none"));
}

/** `running`, `before` and `inView` are the line's parts of `servicesByLine`: the plan's, the baseline's, and each shown plan's. */
function stretchLoads(view, stretch, running, before, inView) {
  const { line, from, to } = stretch;
  const marked = inView.flatMap((one) => landmarks(view.setting, line, one)).map(({ name }) => name);
  // Each station spans two grid rows, and a section spans the halves between two stations.
  const placed = (row, column, node) => {
    node.style.gridArea = `${row - 2 * from + 2}/${column}/span 2`;
    return node;
  };
  const stations = line.stations.map((name, n) => n >= from && n <= to && [
    placed(2 * n, 1, el("div", { class: marked.includes(name) ? "name marked" : "name" }, name)),
    placed(2 * n, 2, el("div", { class: "dot" })),
  ]);
  // The route of a plan's only extra service shows beside the track.
  const stripe = (services) => {
    const extra = view.plan.extras.length === 1 && services.find(({ service }) => service === view.plan.extras[0]);
    return extra ? `;box-shadow:4px 0 ${extra.colour}` : "";
  };
  const sections = running.map((services, n) => n >= from && n < to && [
    placed(2 * n + 1, 2, el("div", { class: "track", style: `background:${line.colour}${stripe(services)}` })),
    [0, 1].map((direction) => {
      const ends = [line.stations[n + direction], line.stations[n + 1 - direction]];
      const bars = Math.max(...inView.map((one) => one[n].length)); // so that two plans' rows stay level
      return placed(2 * n + 1, 3 + direction, loadCell(view, ends, services, direction, fullest(before[n], direction), bars));
    }),
  ]);
  return el("div", { class: "loads" },
    el("h4", {}, joined(stretch.lines.map(({ label }) => label))),
    directionHeadings(stretch).map((heading) => el("div", { class: "way" }, heading)),
    stations, sections);
}

/**
 * The key and the charts. `view` holds the `setting`, the `plan`, and what plans side by side share: `top`,
 * the load factor at the right-hand edge, and `inView`, their `servicesByLine`. `byLine` and `before`
 * are the plan's and the baseline's.
 */
function loadCharts(view, byLine, before) {
  const { setting, plan } = view;
  const key = el("div", { class: "key" },
    serviceKey(setting, plan),
    el("span", {}, el("span", { class: "swatch tick" }), setting.baselineTitle),
    el("span", {}, el("span", { class: "swatch limit" }), `Limit, ${percent(setting.limit)}`),
    el("span", {}, "Each figure and each mark is the fullest service's. Shared track is drawn once."));
  const charts = trackStretches(setting).map((stretch) => {
    const n = setting.lines.indexOf(stretch.line);
    return stretchLoads(view, stretch, byLine[n], before[n], view.inView.map((one) => one[n]));
  });
  return [key, el("div", { class: "flowing" }, charts)];
}

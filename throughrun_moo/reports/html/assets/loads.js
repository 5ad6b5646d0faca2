// How full each service is, line by line and section by section.
"use strict";

const percent = (load) => `${fixed(100 * load, 0)}%`;
const fullest = (running, direction) => Math.max(0, ...running.map(({ loads }) => loads[direction]));

function directionHeadings(line) {
  if (line.isRing) return ["Round as listed\u00a0↓", "The other way\u00a0↑"];
  const ends = [line.stations.at(-1), line.stations[0]];
  return line.isListedUp ? [`Up, toward ${ends[0]}`, `Down, toward ${ends[1]}`] : ends.map((end) => `Toward ${end}`);
}

/** The bars of one section in one direction. `ends` are in the order that trains meet them. */
function loadCell({ setting, plan, top }, ends, running, direction, before, bars) {
  const across = (load) => `${(100 * load) / top}%`;
  const words = running.map(({ service, loads }) => `${service.route.label} ${percent(loads[direction])}`);
  const isOver = plan.violations.some(({ service, section }) =>
    section?.every((name, n) => name === ends[n]) && running.some((one) => one.service.route.name === service));
  const title = `${ends.join(" to ")}: ${words.join(", ") || "no trains"}, ${setting.baselineName} ${percent(before)}`;
  return el("div", { class: "cell", title },
    el("div", { class: bars > 2 ? "bars many" : "bars", style: `--bars:${bars}` },
      running.map(({ colour, loads }) => el("div", { class: "fill", style: `width:${across(loads[direction])};background:${colour}` })),
      el("div", { class: "limit", style: `left:${across(setting.limit)}` }),
      el("div", { class: "tick", style: `left:${across(before)}` })),
    el("span", { class: isOver ? "value worse" : "value" }, running.length ? percent(fullest(running, direction)) : "none"));
}

/** `running`, `before` and `inView` are the line's parts of `servicesByLine`: the plan's, the baseline's, and each shown plan's. */
function lineLoads(view, line, running, before, inView) {
  const marked = inView.flatMap((one) => landmarks(view.setting, line, one)).map(({ name }) => name);
  // Each station spans two grid rows, and a section spans the halves between two stations.
  const placed = (row, column, node) => {
    node.style.gridArea = `${row + 2}/${column}/span 2`;
    return node;
  };
  const stations = line.stations.map((name, n) => [
    placed(2 * n, 1, el("div", { class: marked.includes(name) ? "name marked" : "name" }, name)),
    placed(2 * n, 2, el("div", { class: "dot" })),
  ]);
  // The route of a plan's only extra service shows beside the track.
  const stripe = (services) => {
    const extra = view.plan.extras.length === 1 && services.find(({ service }) => service === view.plan.extras[0]);
    return extra ? `;box-shadow:4px 0 ${extra.colour}` : "";
  };
  const sections = running.map((services, n) => [
    placed(2 * n + 1, 2, el("div", { class: "track", style: `background:${line.colour}${stripe(services)}` })),
    [0, 1].map((direction) => {
      const ends = [line.stations[n + direction], line.stations[n + 1 - direction]];
      const bars = Math.max(...inView.map((one) => one[n].length)); // so that two plans' rows stay level
      return placed(2 * n + 1, 3 + direction, loadCell(view, ends, services, direction, fullest(before[n], direction), bars));
    }),
  ]);
  return el("div", { class: "loads" },
    el("h4", {}, line.label),
    directionHeadings(line).map((heading) => el("div", { class: "way" }, heading)),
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
    el("span", {}, el("span", { class: "swatch tick" }), capitalised(setting.baselineName)),
    el("span", {}, el("span", { class: "swatch limit" }), `Limit, ${percent(setting.limit)}`),
    el("span", {}, "Each figure and each baseline mark is the fullest service's."));
  const charts = setting.lines.map((line, n) => lineLoads(view, line, byLine[n], before[n], view.inView.map((one) => one[n])));
  return [key, el("div", { class: "flowing" }, charts)];
}

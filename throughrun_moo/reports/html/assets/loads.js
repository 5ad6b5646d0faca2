// Load factors by section. Python supplies each load as its factors of 1, a and b.
"use strict";

const SERVICES = ["a", "b", "through"];
const frequenciesOf = (plan) => SERVICES.map((service) => plan[`frequency_${service}`]);
const carsOf = (plan) => SERVICES.map((service) => plan[`cars_${service}`]);

/** [section][direction] gives the load factors `own` and `through`; the second is null off the route. */
function loadFactors(setting, plan) {
  const f = frequenciesOf(plan);
  const places = carsOf(plan).map((cars, i) => f[i] * cars * setting.capacities[i]);
  const [a, b] = [0, 1].map((side) => f[2] / (f[side] + f[2]));
  const route = setting.routes.find(({ ends }) => ends[0] === plan.from_station && ends[1] === plan.to_station);
  return setting.totals.map((totals, section) => totals.map((total, direction) => {
    const side = section < setting.lines[0].length - 1 ? 0 : 1;
    const terms = route?.terms[route.sections.indexOf(section)]?.[direction];
    const riders = terms ? terms[0] + a * terms[1] + b * terms[2] : 0;
    return { own: Math.max(total - riders, 0) / places[side], through: terms ? riders / places[2] : null };
  }));
}

/** `top` is the load factor at the right-hand edge, so that plans side by side share a scale. */
function loadCharts(setting, plan, baseline, top) {
  const [loads, today] = [plan, baseline].map((one) => loadFactors(setting, one));
  const across = (load) => `${(100 * load) / top}%`;
  const percent = (load) => `${fixed(100 * load, 0)}%`;
  const marked = [setting.junction, plan.from_station, plan.to_station];

  const charts = setting.lines.map((names, side) => {
    const first = side ? setting.lines[0].length - 1 : 0;
    // Each station spans two grid rows, and a section spans the halves between two stations.
    const at = (row, column) => `grid-area:${row + 2}/${column}/span 2;`;
    const stations = names.map((name, n) => [
      el("div", { class: marked.includes(name) ? "name marked" : "name", style: at(2 * n, 1) }, name),
      el("div", { class: "dot", style: at(2 * n, 2) }),
    ]);
    const sections = names.slice(1).map((_, n) => {
      const both = loads[first + n];
      const shared = both[0].through === null ? "" : `box-shadow:4px 0 ${setting.colours[2]}`;
      const cells = both.map(({ own, through }, direction) => {
        const running = [[side, own], [2, through]].filter(([, load]) => load !== null);
        const before = today[first + n][direction].own;
        const highest = Math.max(own, through);
        const words = running.map(([service, load]) => `${setting.services[service]} ${percent(load)}`);
        const title = `${names[n + direction]} to ${names[n + 1 - direction]}: ${words.join(", ")}, baseline ${percent(before)}`;
        return el("div", { class: "cell", style: at(2 * n + 1, 3 + direction), title },
          el("div", { class: "bars" },
            running.map(([service, load]) =>
              el("div", { class: "fill", style: `width:${across(load)};background:${setting.colours[service]}` })),
            el("div", { class: "limit", style: `left:${across(setting.limit)}` }),
            el("div", { class: "tick", style: `left:${across(before)}` })),
          el("span", { class: highest > setting.limit + 1e-9 ? "value worse" : "value" }, percent(highest)));
      });
      return [el("div", { class: "track", style: `${at(2 * n + 1, 2)}background:${setting.colours[side]};${shared}` }), cells];
    });
    return el("div", { class: "loads" },
      el("h4", {}, setting.services[side]),
      ["Up", "Down"].map((way, n) => el("div", { class: "way" }, `${way}, toward ${names.at(n - 1)}`)),
      stations, sections);
  });

  const services = setting.services.slice(0, plan.frequency_through ? 3 : 2);
  const key = el("div", { class: "key" },
    services.map((name, service) => el("span", {}, swatch(setting, service), name)),
    el("span", {}, el("span", { class: "swatch tick" }), "Baseline"),
    el("span", {}, el("span", { class: "swatch limit" }), `Limit, ${percent(setting.limit)}`),
    el("span", {}, "Each figure is the fuller service's."));
  return [el("h3", {}, "How full the trains are ", el("i", {}, "η")), key, el("div", { class: "columns" }, charts)];
}

const swatch = (setting, service) => el("span", { class: "swatch", style: `background:${setting.colours[service]}` });

// A plan to take away: its services table, and the commands that take it further.
"use strict";

/** As Python's `shlex.quote`. */
const quoted = (value) => (/^[\w@%+=:,./-]+$/.test(value) ? String(value) : `'${String(value).replaceAll("'", "'\"'\"'")}'`);

/** The weights are given by their places, so only the optional ones at the end can be left out. */
function weightsOption({ objectives, optionalObjectives }, weights) {
  const last = objectives.findLastIndex((key, k) => weights[k] > 0 || !optionalObjectives.includes(key));
  return { "--weights": [weights.slice(0, last + 1).map((weight) => Number(weight.toPrecision(12))).join()] };
}

/** `options` maps each flag to its values. They follow the scenario's own, or replace them. */
function commandLine(setting, verb, options) {
  const flags = Object.entries({ ...setting.options, ...options }).map(([flag, values]) => [flag, ...values.map(quoted)].join(" "));
  // The line may break between the parts.
  return el("code", { class: verb }, [`throughrun-moo ${verb} ${setting.source}`, ...flags].map((part, n) => [n ? " " : "", el("span", {}, part)]));
}

/** The options that hold a whole plan with its names, or that read its services table where only that can. */
function planOptions(setting, plan) {
  const [extra, another] = plan.extras;
  const { from, to, via, line } = extra?.route.cells ?? {};
  const needsTable = extra && (another || !from || via || line || extra.route.name !== setting.throughName);
  if (needsTable || plan.own.includes(undefined) || hasExpress(plan)) return { "--services": [planFile(setting, plan)] };
  const listed = (field) => [[...plan.own, ...plan.extras].map((service) => service[field]).join()];
  return { "--frequencies": listed("frequency"), ...(extra && { "--through": [from, to] }), "--cars": listed("cars") };
}

/** The rows of the file that `--save-services` writes. */
function servicesRows(plan) {
  const rows = plan.services.map(({ route, frequency, cars }) => ({ ...route.cells, frequency, cars }));
  const columns = ["service", "from", "to", "via", "frequency", "cars", ...["line", "skips"].filter((column) => rows.some((row) => row[column]))];
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))];
}

const pathHint = (options) => (options["--services"] ? ", with the path of the downloaded services" : "");

function timetableCommand({ setting, caps }, plan) {
  const options = planOptions(setting, plan);
  return [
    el("p", { class: "hint" }, `For its departures and the load on every train${pathHint(options)}:`),
    commandLine(setting, "timetable", { ...options, ...caps }),
  ];
}

function evaluateCommand({ setting, caps, weights, isPartOfDay }, plan) {
  const options = planOptions(setting, plan);
  let how = isPartOfDay ? " It judges this period alone, free of the day's route and fleet." : "";
  if (setting.isByCost) how = " It gives the same costs, but its score and its verdict go by weights.";
  if (setting.options["--across"]) how += " It tries the plan on each value, and opens with the scenario's own demand, not their mean.";
  return [
    el("p", { class: "hint" }, `To evaluate it again${pathHint(options)}.${how} Add --trips FILE for each trip's time:`),
    commandLine(setting, "evaluate", { ...options, ...caps, ...(!setting.isByCost && weightsOption(setting, weights)) }),
  ];
}

const downloadButton = (setting, plan) =>
  el("button", { type: "button", title: planFile(setting, plan), onclick: () => downloadCsv(planFile(setting, plan), servicesRows(plan)) }, "Download services");

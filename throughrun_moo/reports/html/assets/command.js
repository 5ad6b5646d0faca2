// A plan as a services table, and the command that evaluates it again.
"use strict";

const SERVICES_FILE = "services.csv";

/** The options that hold a whole plan, or null where only a services table can. */
function shortOptions(plan) {
  const [extra, another] = plan.extras;
  if (plan.own.includes(undefined) || another || (extra && !extra.route.option)) return null;
  const listed = (field) => [...plan.own, ...plan.extras].map((service) => service[field]).join(",");
  return [`--frequencies ${listed("frequency")}`, ...(extra ? [extra.route.option] : []), `--cars ${listed("cars")}`];
}

/** The rows of the file that `--save-services` writes. */
function servicesRows(plan) {
  const rows = plan.services.map(({ route, frequency, cars }) => ({ ...route.cells, frequency, cars }));
  const columns = ["service", "from", "to", "via", "frequency", "cars", ...(rows.some(({ line }) => line) ? ["line"] : [])];
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))];
}

function evaluateAgain(setting, plan, weights) {
  const options = shortOptions(plan);
  const parts = [
    ...setting.command,
    ...options ?? [`--services ${SERVICES_FILE}`],
    `--weights ${weights.map((weight) => Number(weight.toPrecision(12)))}`,
  ];
  const onclick = () => downloadCsv(SERVICES_FILE, servicesRows(plan));
  return [
    el("h3", {}, "To evaluate this plan again"),
    el("div", { class: "actions" },
      el("button", { type: "button", onclick }, `Download ${SERVICES_FILE}`),
      options ? "to edit the plan and give it to --services, or run:" : "and give its path to this command:"),
    // The line may break between the parts.
    el("code", {}, parts.map((part, n) => [n ? " " : "", el("span", {}, part)])),
  ];
}

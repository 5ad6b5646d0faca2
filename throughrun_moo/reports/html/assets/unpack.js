// Reads back what plan_data.py and packing.py wrote.
"use strict";

/** A function that gives the nth number of a string of digits. */
function numberReader(alphabet, { digits, width }) {
  const worth = new Uint8Array(128);
  [...alphabet].forEach((digit, value) => { worth[digit.charCodeAt(0)] = value; });
  return (n) => {
    let number = 0;
    for (let at = n * width; at < (n + 1) * width; at++) number = number * alphabet.length + worth[digits.charCodeAt(at)];
    return number;
  };
}

function unpackColumn(alphabet, column) {
  if (Array.isArray(column)) return column;
  const read = numberReader(alphabet, column);
  return Array.from({ length: column.digits.length / column.width }, (_, n) => column.values[read(n)]);
}

/** A function that gives the nth array of a table. Only those that are shown are ever decoded. */
function tableReader(alphabet, tables) {
  const starts = (column) => {
    let total = 0;
    return [0, ...unpackColumn(alphabet, column).map((size) => (total += size))];
  };
  const firstArrays = starts(tables.counts);
  const firstValues = starts(tables.sizes);
  const read = numberReader(alphabet, tables);
  return (table, n) => {
    const array = firstArrays[table] + n;
    const start = firstValues[array];
    const unit = tables.scales[array] / tables.one;
    return Array.from({ length: firstValues[array + 1] - start }, (_, k) => (read(start + k) - tables.zero) * unit);
  };
}

/**
 * The setting, and each group of plans under its name.
 *
 * A plan has the fields of its CSV row, its `violations`, and its `services`. Those are also in
 * `own`, which has a place for each line, and in `extras`.
 */
function unpackPlans(data) {
  const column = (packed) => unpackColumn(data.digits, packed);
  const { stations, lines } = data.setting;
  const withNames = (path) => ({ ...path, stations: path.stations.map((number) => stations[number]) });
  const routes = data.routes.map(withNames).map((route) => ({
    ...route,
    ends: [route.stations[0], route.stations.at(-1)],
    line: route.kind === "own" ? lines.findIndex(({ name }) => name === route.name) : null,
  }));
  const services = Object.values(data.services).map(column);
  const weights = Object.values(data.weights).map(column);
  const tables = column(data.plans.table);
  const violations = column(data.plans.violations);
  const readTable = tableReader(data.digits, data.tables);

  /** [service][way][section of its route]. Way 0 follows the route. */
  const loadFactors = (plan) => plan.services.map(({ route, frequency, cars }, n) => {
    const terms = readTable(tables[plan.number], n);
    const count = route.sections.length;
    return [0, 1].map((way) => route.sections.map((_, step) => {
      const fullCars = sum(weights.map((weight, term) => weight[plan.number] * terms[(2 * term + way) * count + step]));
      return Math.max(fullCars, 0) / (frequency * cars);
    }));
  });

  let number = 0;
  const groups = Object.entries(data.records).map(([name, { count, columns }]) => {
    const fields = Object.entries(columns).map(([field, packed]) => [field, column(packed)]);
    return [name, Array.from({ length: count }, (_, row) => {
      const plan = Object.fromEntries(fields.map(([field, values]) => [field, values[row]]));
      plan.number = number++;
      plan.violations = violations[plan.number].map(([message, service, section]) => ({ message, service, section }));
      plan.services = services.map((slot) => slot[plan.number]).filter(Boolean)
        .map(([route, frequency, cars, trains]) => ({ route: routes[route], frequency, cars, trains }));
      plan.own = lines.map((_, line) => plan.services.find(({ route }) => route.line === line));
      plan.extras = plan.services.filter(({ route }) => route.line === null);
      return plan;
    })];
  });
  return { setting: { ...data.setting, lines: lines.map(withNames), loadFactors }, ...Object.fromEntries(groups) };
}

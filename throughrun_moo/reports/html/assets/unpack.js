// Reads back what plan_data.py and packing.py wrote.
"use strict";

const IMPACT_TOTALS = ["faster", "slower", "changesSaved", "lossTenths", "lossTrips", "lossOrigin", "lossDestination"];

function unpackColumn(alphabet, column) {
  if (Array.isArray(column)) return column;
  if (column.floats) return [...new Float64Array(Uint8Array.from(atob(column.floats), (byte) => byte.charCodeAt(0)).buffer)];
  const { digits, width } = column;
  const values = unpackColumn(alphabet, column.values);
  const worth = new Uint8Array(128);
  [...alphabet].forEach((digit, value) => { worth[digit.charCodeAt(0)] = value; });
  return Array.from({ length: digits.length / width }, (_, n) => {
    let number = 0;
    for (let at = n * width; at < (n + 1) * width; at++) number = number * alphabet.length + worth[digits.charCodeAt(at)];
    return values[number];
  });
}

/** The whole numbers of `packed_series`. */
function unpackSeries(alphabet, text) {
  const letters = alphabet.slice(10);
  let value = 0;
  return [...text.matchAll(/(\d*)(\D)/g)].map(([, rounds, letter]) => {
    const code = Number(rounds) * letters.length + letters.indexOf(letter);
    value += code % 2 ? -(code + 1) / 2 : code / 2;
    return value;
  });
}

/** A function that gives the nth array of a table. Only those that are shown are ever decoded. */
function tableReader(alphabet, tables) {
  const arrays = unpackColumn(alphabet, tables.arrays);
  let total = 0;
  const firstArrays = [0, ...unpackColumn(alphabet, tables.counts).map((count) => (total += count))];
  return (table, n) => {
    const [step, text] = arrays[firstArrays[table] + n].split(" ");
    return unpackSeries(alphabet, text).map((steps) => steps * Number(step));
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
  const withNames = (path) => ({ ...path, stops: path.stations, stations: path.stations.map((number) => stations[number]) });
  const routes = data.routes.map(withNames).map((route) => ({
    ...route,
    ends: [route.stations[0], route.stations.at(-1)],
    line: route.kind === "own" ? lines.findIndex(({ name }) => name === route.name) : null,
  }));
  const services = Object.values(data.services).map(column);
  const weights = Object.values(data.weights).map(column);
  const tables = column(data.plans.table);
  const violations = column(data.plans.violations);
  const impacts = column(data.plans.impact);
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

  /** Python's `RoundedImpact`, and the minutes `saved` on the mean trip from each station. */
  const impactOf = (plan) => {
    const numbers = unpackSeries(data.digits, impacts[plan.number]);
    const totals = IMPACT_TOTALS.map((key, n) => [key, numbers[stations.length + n]]);
    return { saved: stations.map((_, n) => numbers[n] / 10), ...Object.fromEntries(totals) };
  };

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
  return { setting: { ...data.setting, lines: lines.map(withNames), loadFactors, impactOf }, ...Object.fromEntries(groups) };
}

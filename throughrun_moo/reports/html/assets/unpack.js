// Turns what plan_data.py wrote into plans, and gives their loads and who gains by them.
"use strict";

/**
 * The values of packing.py's `SteppedArray`.
 * @param {SteppedArray} array
 */
function steppedValues({ step, differences }) {
  let steps = 0;
  return differences.map((difference) => {
    steps += difference;
    return steps * step;
  });
}

/**
 * The load factors by [service][way][section of its route]. Way 0 follows the route.
 * They are 0 for a plan without `hasDetail`.
 * @param {PackedView} view
 * @param {Plan} plan
 */
function loadFactorsOf(view, plan) {
  const table = view.tables[view.plans.table[plan.number]];
  const weights = view.plans.weights[plan.number];
  return plan.services.map(({ route, frequency, cars }, service) => {
    const terms = table ? steppedValues(table[service]) : [];
    const count = route.sections.length;
    return [0, 1].map((way) => route.sections.map((_, section) => {
      const fullCars = sum(weights.map((weight, term) => weight * (terms[(2 * term + way) * count + section] ?? 0)));
      return Math.max(fullCars, 0) / (frequency * cars);
    }));
  });
}

/**
 * The minutes saved on the mean trip from each station.
 * @param {PackedView} view
 * @param {Plan} plan
 */
function minutesSaved(view, plan) {
  return view.impacts[view.plans.impact[plan.number]]?.map((tenths) => tenths / 10) ?? [];
}

/**
 * @param {PackedView} view
 * @param {Plan} plan
 * @returns {PlanWords}
 */
function planWords(view, plan) {
  const [changes, fullestSection, ...sentences] = view.plans.words[plan.number];
  const [headline, fullest, impact, ...faults] = sentences.map((number) => view.sentences[number]);
  return { changes: changes.map((number) => view.changes[number]), fullestSection, headline, fullest, impact, faults };
}

/**
 * A line or a route with the names of its `stations`. Their numbers become its `stops`.
 * @template {{ stations: number[] }} Path
 * @param {PackedView} view
 * @param {Path} path
 */
function withStationNames(view, { stations: stops, ...rest }) {
  return { ...rest, stops, stations: stops.map((number) => view.setting.stations[number]) };
}

/**
 * @param {PackedView} view
 * @returns {Route[]}
 */
function unpackRoutes(view) {
  return view.routes.map((packed) => {
    const route = withStationNames(view, packed);
    const ends = [route.stations[0], route.stations[route.stations.length - 1]];
    const line = route.kind === "own" ? view.setting.lines.findIndex(({ name }) => name === route.name) : null;
    return { ...route, ends, line };
  });
}

/**
 * What a plan has besides the fields of its CSV row.
 * @param {PackedView} view
 * @param {Route[]} routes
 * @param {number} number Its place among the plans of all groups.
 */
function planParts(view, routes, number) {
  const overloads = view.plans.overloads[number].map(([service, section]) => ({ service, section }));
  const services = view.plans.services[number].map(([route, frequency, cars, trains]) => ({ route: routes[route], frequency, cars, trains }));
  const own = view.setting.lines.map((_, line) => services.find(({ route }) => route.line === line));
  const extras = services.filter(({ route }) => route.line === null);
  return { number, overloads, services, own, extras };
}

/**
 * The setting, and each group of plans under its name.
 * @param {PackedView} view
 */
function unpackPlans(view) {
  const routes = unpackRoutes(view);
  let number = 0;
  const groups = Object.entries(view.records).map(([name, { count, columns }]) => {
    const fields = Object.entries(columns);
    const plans = Array.from({ length: count }, (_, row) => {
      const record = Object.fromEntries(fields.map(([field, values]) => [field, values[row]]));
      const trips = view.setting.trips - Number(record.stranded_trips ?? 0);
      const minutesATrip = (/** @type {number} */ hours) => (trips > 0 ? (60 * hours) / trips : 0);
      record.journey_min = minutesATrip(Number(record.journey_h));
      record.clock_min = minutesATrip(Number(record.journey_h) - Number(record.crowding_h ?? 0));
      return Object.assign(record, planParts(view, routes, number++));
    });
    return [name, plans];
  });
  const setting = {
    ...view.setting,
    lines: view.setting.lines.map((line) => withStationNames(view, line)),
    loadFactors: loadFactorsOf.bind(null, view),
    hasDetail: (/** @type {Plan} */ { number }) => Boolean(view.tables[view.plans.table[number]] && view.impacts[view.plans.impact[number]]),
    savedBy: minutesSaved.bind(null, view),
    wordsOf: planWords.bind(null, view),
  };
  return { setting, ...Object.fromEntries(groups) };
}

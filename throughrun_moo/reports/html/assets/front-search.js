// The filters as a new search. A front holds the best plans under caps on its objectives, and under no others.
"use strict";

const LIMIT_FLAGS = { fleet_cars: "--max-fleet-cars", fleet_trains: "--max-trains", max_load_factor: "--max-load-factor" };
const FRONT_FLAGS = { time_h: "--max-time-h", car_km: "--max-car-km" };

const asLimit = ({ key, value }) => (key === "max_load_factor" ? Number((value / 100).toPrecision(12)) : Math.floor(value));

/** The filters' caps on the fleet and the load that are tighter than the search's own limits. */
const tighterLimits = (filters) => filters.caps.filter((cap) => cap.key in LIMIT_FLAGS && asLimit(cap) < (setting.caps[LIMIT_FLAGS[cap.key]] ?? Infinity));

const limitOptions = (filters) => Object.fromEntries(tighterLimits(filters).map((cap) => [LIMIT_FLAGS[cap.key], [asLimit(cap)]]));

/** The filters under which a better plan may lie off both fronts. */
function filtersBeyondFront(filters) {
  const isOwnFront = ({ id, value }) => id === "extras" && value === 0;
  return [...tighterLimits(filters).filter(({ key }) => !OBJECTIVES.includes(key)), ...filters.chosen().filter((choice) => !isOwnFront(choice))];
}

/** What to do about a filter that no option stands for. */
function remedyFor({ id, line, value }) {
  if (id === "extras") return 'read its "Best, no through"';
  if (id === "cars-extra") return `set formations = [${value}] under [through]`;
  if (!line) return setting.offers.includes("--through") ? "choose both ends" : "list the routes in extra.candidates";
  const key = id.startsWith("cars") && value ? `formations = [${value}]` : `min_frequency = ${value}`;
  return `set ${key} under [lines.${JSON.stringify(line.name)}]`;
}

/** The `options` that stand for the lists that are set, and those of them that are `left` over. */
function choiceOptions(filters) {
  const chosen = filters.chosen();
  const valueOf = (id) => chosen.find((choice) => choice.id === id)?.value;
  const byService = filters.choices.filter(({ id }) => id.startsWith("cars") && id !== "cars-all");
  const [common, another] = distinct(byService.map(({ id }) => valueOf(id)));
  const isCommon = another === undefined && byService.every(({ id }) => valueOf(id)) && byService.filter(({ line }) => line).length === setting.lines.length;
  const cars = valueOf("cars-all") ?? (isCommon ? common : undefined);
  const ends = [valueOf("from"), valueOf("to")];
  const options = {
    ...(cars && { "--formations": [cars] }),
    ...(setting.offers.includes("--through") && ends.every(Boolean) && { "--through": ends }),
    ...(setting.offers.includes("--extra") && valueOf("extras") !== undefined && { "--extra": [valueOf("extras")] }),
  };
  const isCarried = ({ id, value, isOfRoute }) =>
    (id === "extras" && ("--extra" in options || value > 0)) || (id.startsWith("cars") && value === cars) || (isOfRoute && "--through" in options);
  return { options, left: chosen.filter((choice) => !isCarried(choice)) };
}

function showBeyondFront(filters, weights) {
  const beyond = filtersBeyondFront(filters);
  byId("beyond").hidden = !beyond.length;
  if (!beyond.length) return;
  const { options, left } = choiceOptions(filters);
  const cuts = filters.caps.filter(({ key }) => key in FRONT_FLAGS).map(({ key, value }) =>
    [FRONT_FLAGS[key], [Math.min(value, ...DATA.searchOptions[FRONT_FLAGS[key]] ?? [])]]);
  const all = { ...DATA.searchOptions, ...options, ...limitOptions(filters), ...Object.fromEntries(cuts), ...weightsOption(weights) };
  const verb = Object.values(FRONT_FLAGS).some((flag) => flag in all) ? "pareto" : "weighted";
  byId("beyond").replaceChildren(
    el("p", {}, el("b", {}, "Better plans may exist. "),
      `The front was not searched for ${joined(beyond.map(({ label }) => `"${label}"`))}. To search under these filters:`),
    commandLine(setting, verb, all),
    ...left.map((choice) => el("p", {}, `The command does not hold "${choice.label}". For that, ${remedyFor(choice)}.`)));
}

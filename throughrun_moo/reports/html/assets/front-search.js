// The filters as a new search. A front holds the best plans under caps on its objectives, and under no others.
"use strict";

const asLimit = ({ key, value }) => (measures[key].unit === "%" ? Number((value / 100).toPrecision(12)) : Math.floor(value));

/** The filters' caps on the fleet and the load that are tighter than the search's own limits. */
const tighterLimits = (filters) => filters.caps.filter((cap) => cap.isLimit && asLimit(cap) < (setting.caps[cap.option] ?? Infinity));

/** The filters' other caps, which only a search for a front takes. */
const frontCuts = (filters) => filters.caps.filter(({ isLimit }) => !isLimit);

const limitOptions = (filters) => Object.fromEntries(tighterLimits(filters).map((cap) => [cap.option, [asLimit(cap)]]));

/** The filters under which a better plan may lie off both fronts. */
function filtersBeyondFront(filters) {
  const isOwnFront = ({ id, value }) => id === "extras" && value === 0;
  const caps = [...tighterLimits(filters), ...frontCuts(filters)];
  return [...caps.filter(({ key }) => !SEARCHED.includes(key)), ...filters.chosen().filter((choice) => !isOwnFront(choice))];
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

/** A cut is exact only on an objective of the search, so each joins those of the front. */
function objectivesOption(filters) {
  const { names } = DATA.front;
  const keys = distinct([...SEARCHED, ...frontCuts(filters).map(({ key }) => key)]);
  return names && { "--objectives": [keys.map((key) => names[key]).join()] };
}

function showBeyondFront(filters, weights) {
  const beyond = filtersBeyondFront(filters);
  byId("beyond").hidden = !beyond.length;
  if (!beyond.length) return;
  const { options, left } = choiceOptions(filters);
  const cuts = frontCuts(filters).map(({ option, value }) => [option, [Math.min(value, ...DATA.searchOptions[option] ?? [])]]);
  const all = { ...objectivesOption(filters), ...DATA.searchOptions, ...options, ...limitOptions(filters), ...Object.fromEntries(cuts), ...weightsOption(setting, weights) };
  const frontOptions = ["--objectives", ...CAPS.filter(({ isLimit }) => !isLimit).map(({ option }) => option)];
  const verb = frontOptions.some((option) => option in all) ? "pareto" : "weighted";
  byId("beyond").replaceChildren(
    el("p", {}, el("b", {}, "Better plans may exist. "),
      `The front was not searched for ${joined(beyond.map(({ label }) => `"${label}"`))}. To search under these filters:`),
    commandLine(setting, verb, all),
    ...left.map((choice) => el("p", {}, `The command does not hold "${choice.label}". For that, ${remedyFor(choice)}.`)));
}

// Plans and figures in words. This mirrors Python's wording, and is tested against it.
"use strict";

const MOST_IN_FULL = 3;
const MOST_NAMED = 6;

const inUnits = (measure, value) => (measure.unit === "%" ? 100 * value : value);
const show = (measure, value) => fixed(inUnits(measure, value), measure.digits);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const joined = (parts, beforeLast = " and ") => [parts.slice(0, -1).join(", "), parts.at(-1)].filter(Boolean).join(beforeLast);

function headway(frequency) {
  const seconds = Math.round(3600 / frequency);
  const parts = [[Math.floor(seconds / 60), "min"], [seconds % 60, "s"]];
  return parts.filter(([n]) => n).map((part) => part.join(" ")).join(" ") || "0 s";
}

const howRun = ({ frequency, cars }) => `(every ${headway(frequency)}, ${plural(cars, "car")})`;

function ownWords(own) {
  if (own.length > MOST_NAMED) {
    const frequencies = own.map(({ frequency }) => frequency);
    const least = distinct(frequencies).length > 1 ? `${Math.min(...frequencies)} to ` : "";
    return `${least}${plural(Math.max(...frequencies), "train")} an hour on each of ${own.length} lines`;
  }
  return joined(own.map((service, n) => {
    const count = n ? service.frequency : `${plural(service.frequency, "train")} an hour`;
    return `${count} on ${service.route.label}${own.length > MOST_IN_FULL ? "" : ` ${howRun(service)}`}`;
  }));
}

function extraWords(extras) {
  if (extras.length > MOST_IN_FULL) {
    const kinds = extras.map(({ route }) => route.kind);
    const counts = distinct(kinds).map((kind) => `${kinds.filter((other) => other === kind).length} ${kind}`);
    return `${extras.length} extra services (${joined(counts)})`;
  }
  return joined(extras.map((service) =>
    `${plural(service.frequency, `${service.route.kind} train`)} an hour ${howRun(service)} ${service.route.between}`), ", and ");
}

function planSentence(setting, plan) {
  const own = plan.own.filter(Boolean);
  const run = plan.violations.length ? `This plan, which breaks ${plural(plan.violations.length, "limit")}, runs` : "Run";
  let sentence = `${run} ${setting.mostExtras ? `no ${setting.extrasNoun}, and ` : ""}${ownWords(own)}.`;
  if (plan.extras.length) sentence = `${run} ${extraWords(plan.extras)}${own.length ? `, beside ${ownWords(own)}` : ""}.`;
  const idle = setting.lines.filter((_, n) => !plan.own[n]).map(({ label }) => label);
  if (!idle.length) return sentence;
  if (idle.length === 1) return `${sentence} ${idle[0]} has no service of its own.`;
  return `${sentence} ${idle.length > MOST_NAMED ? plural(idle.length, "line") : joined(idle)} have no service of their own.`;
}

/** A plan in few words: its sizes, and then each extra route. */
function planCode(setting, plan) {
  const slashed = (field) => [...plan.own, ...plan.extras].map((service) => service?.[field] ?? "-").join("/");
  const routes = plan.extras.length ? plan.extras.map(({ route }) => route.span) : [`no ${setting.extrasNoun}`];
  const sizes = setting.lines.length > MOST_NAMED ? ownWords(plan.own.filter(Boolean)) : `${slashed("frequency")} trains/h, ${slashed("cars")} cars`;
  return [sizes, ...routes];
}

function scoreSentence({ isByCost, objectives, optionalObjectives, measures }, weights) {
  const shares = objectives.map((key, k) => `${measures.find((one) => one.key === key).name.toLowerCase()} ${fixed(100 * weights[k], 0)}%`)
    .filter((_, k) => weights[k] > 0 || !optionalObjectives.includes(objectives[k]));
  return `The score ${isByCost ? "is the operating cost plus the value of passenger time" : `weighs ${joined(shares)}`}, and lower is better.`;
}

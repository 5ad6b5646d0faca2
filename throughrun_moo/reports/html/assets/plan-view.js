// One plan in words, figures and pictures, or two side by side.
"use strict";

const MOST_VIOLATIONS = 12;

const inUnits = (measure, value) => (measure.unit === "%" ? 100 * value : value);
const show = (measure, value) => fixed(inUnits(measure, value), measure.digits);

/** The change from one figure to another. Lower is better for all of them. */
function changeTag(measure, value, base) {
  const points = measure.unit === "%";
  if (!points && !base) return el("span", {}, value ? "n/a" : "0.0%");
  const change = 100 * (points ? value - base : value / base - 1);
  const size = fixed(Math.abs(change), 1);
  const [sign, kind] = size === "0.0" ? ["", ""] : change < 0 ? ["-", "better"] : ["+", "worse"];
  return el("span", { class: kind }, `${sign}${size}${points ? " pt" : "%"}`);
}

function headway(frequency) {
  const seconds = Math.round(3600 / frequency);
  const parts = [[Math.floor(seconds / 60), "min"], [seconds % 60, "s"]];
  return parts.filter(([n]) => n).map((part) => part.join(" ")).join(" ") || "0 s";
}

function planSentence(setting, plan) {
  const [f, cars] = [frequenciesOf(plan), carsOf(plan)];
  const how = (i) => `(every ${headway(f[i])}, ${plural(cars[i], "car")})`;
  const [a, b] = setting.services;
  const own = `${plural(f[0], "train")} an hour on ${a} ${how(0)} and ${f[1]} on ${b} ${how(1)}`;
  if (!f[2]) return `Run no through trains, and ${own}.`;
  return `Run ${plural(f[2], "through train")} an hour ${how(2)} between ${plan.from_station} and ${plan.to_station}, beside ${own}.`;
}

/** In parts, between which the line may break. */
function evaluateCommand(setting, plan, weights) {
  const count = plan.frequency_through ? 3 : 2;
  const quoted = new Map(setting.quoted);
  return [
    ...setting.command,
    `--frequencies ${frequenciesOf(plan).slice(0, count)}`,
    count === 3 && `--through ${quoted.get(plan.from_station)} ${quoted.get(plan.to_station)}`,
    `--cars ${carsOf(plan).slice(0, count)}`,
    `--weights ${weights.map((weight) => Number(weight.toPrecision(12)))}`,
  ].filter(Boolean);
}

function serviceTable(setting, plan) {
  const [f, cars] = [frequenciesOf(plan), carsOf(plan)];
  const every = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  const rows = setting.services.flatMap((name, i) => (f[i]
    ? [[el("span", { class: "service" }, swatch(setting, i), name), f[i], every(Math.round(3600 / f[i])), cars[i], plan.trains[i], plan.trains[i] * cars[i]]]
    : []));
  const total = ["All", "", "", "", plan.trains.reduce((sum, trains) => sum + trains), plan.fleet_cars];
  return figureTable(["Service", "Trains an hour", "Every, min:s", "Cars a train", "Trains needed", "Cars needed"], [...rows, total]);
}

function violationList({ violations }) {
  const more = violations.length - MOST_VIOLATIONS;
  const items = [...violations.slice(0, MOST_VIOLATIONS), ...(more > 0 ? [`and ${more} more`] : [])];
  return violations.length > 0 && el("div", { class: "verdict bad" },
    el("b", {}, `This plan breaks ${plural(violations.length, "limit")}`),
    el("ul", {}, items.map((text) => el("li", {}, `${text}.`))));
}

/** `shown` holds one or two of {title, plan}. Each plan's score is under `weights`. */
function planView(setting, shown, weights = setting.weights) {
  const [baseline] = unpack(setting.baseline);
  const top = 1.03 * Math.max(setting.limit, baseline.max_load_factor, ...shown.map(({ plan }) => plan.max_load_factor));
  const cards = shown.map(({ title, plan }, n) => {
    const other = shown.length > 1 && shown[1 - n].plan;
    const figures = figureTable(
      ["", "This plan", "Baseline", "Change", ...(other ? ["On the other plan"] : [])],
      setting.measures.map((measure) => {
        const { key } = measure;
        return [
          [`${measure.label} `, el("i", {}, measure.symbol)],
          el("b", {}, show(measure, plan[key])),
          show(measure, baseline[key]),
          ...[baseline, other].filter(Boolean).map((rival) => changeTag(measure, plan[key], rival[key])),
        ];
      }));
    return el("article", { class: "card" },
      title ? [el("h3", {}, title), el("p", { class: "sentence" }, planSentence(setting, plan))] : null,
      violationList(plan),
      el("div", { class: "columns" }, lineDiagram(setting, plan), el("div", { class: "stack" }, serviceTable(setting, plan), figures)),
      loadCharts(setting, plan, baseline, top),
      el("h3", {}, "To evaluate this plan again"),
      el("code", {}, evaluateCommand(setting, plan, weights).map((part, k) => [k ? " " : "", el("span", {}, part)])));
  });
  return el("div", { class: "cards" }, cards);
}

/** The "Compare with" list. Its entries are {title, plan}. */
class Comparison {
  constructor(onChange) {
    this.entries = [];
    this.list = byId("compare");
    this.list.append(el("option", { value: "" }, "nothing"));
    this.list.addEventListener("change", onChange);
    unpack(DATA.others).forEach((plan, n) => this.add(DATA.otherNames[n], plan));
  }

  add(title, plan) {
    this.list.append(el("option", { value: this.entries.length }, title));
    this.entries.push({ title, plan });
  }

  /** No entry or one. */
  get chosen() {
    return this.list.value === "" ? [] : [this.entries[this.list.value]];
  }
}

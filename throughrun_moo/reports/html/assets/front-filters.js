// The filters of the front. They are made from what its plans hold.
"use strict";

const CAPS = ["fleet_cars", "time_h", "car_km", "max_load_factor"];
const MOST_LINES_UNFOLDED = 2;

const ascending = (values) => distinct(values).sort((x, y) => x - y);

/** The stations to offer as first and last ends. Where some are both, either list offers all. */
function endOptions() {
  const sides = [0, 1].map((side) => new Set(extraRoutes.map(({ ends }) => ends[side])));
  const overlap = [...sides[0]].some((name) => sides[1].has(name));
  return sides.map((own) => setting.stations.filter((name) => (overlap ? sides : [own]).some((side) => side.has(name))));
}

/** Each is {id, label, options, passes(service, value)}. One extra service must pass them all. */
function extraChoices() {
  if (!mostExtras) return [];
  const [from, to] = endOptions();
  const endsAt = ({ route }, name) => route.ends.includes(name);
  const cars = ascending(allPlans.flatMap((plan) => plan.extras.map((service) => service.cars)));
  return [
    { id: "from", label: `${extraLabel} trains from`, options: from, passes: endsAt, wide: true },
    { id: "to", label: `${extraLabel} trains to`, options: to, passes: endsAt, wide: true },
    { id: "cars-extra", label: `${extraLabel}: cars a train`, options: cars, passes: (service, value) => service.cars === value },
  ];
}

/** Each is {id, label, isOfLine, options, passes(plan, value)}. Without its own service, a line has 0. */
function planChoices() {
  const choice = (id, label, read, holds, isOfLine = false) =>
    ({ id, label, isOfLine, options: ascending(allPlans.map(read)), passes: (plan, value) => holds(read(plan), value) });
  const byLine = (field, words, holds) => setting.lines.map((line, n) =>
    choice(`${field}-${n}`, `${line.label}: ${words}`, (plan) => plan.own[n]?.[field] ?? 0, holds, true));
  return [
    choice("extras", `${capitalised(setting.extrasNoun)}, at most`, (plan) => plan.extras.length, (count, most) => count <= most),
    ...byLine("cars", "cars a train", (cars, wanted) => cars === wanted),
    ...byLine("frequency", "trains/h, at least", (frequency, least) => frequency >= least),
  ].filter(({ options }) => options.length > 1);
}

class PlanFilters {
  constructor(onChange) {
    this.ofExtras = extraChoices();
    this.ofPlans = planChoices();
    const caps = CAPS.map((key) => {
      const placeholder = `today ${fixed(inUnits(measures[key], baseline[key]), 0)}`;
      return el("label", {}, `${measures[key].label}, at most`,
        el("input", { id: `filter-${key}`, type: "number", min: 0, step: "any", placeholder, oninput: onChange }));
    });
    const list = ({ id, label, options, wide }) =>
      el("label", { class: wide ? "wide" : undefined }, label,
        el("select", { id: `filter-${id}`, onchange: onChange },
          el("option", { value: "" }, "any"), options.map((value) => el("option", { value }, value))));
    const choices = [...this.ofExtras, ...this.ofPlans];
    const folded = choices.filter(({ isOfLine }) => isOfLine && setting.lines.length > MOST_LINES_UNFOLDED);
    byId("filters").append(...caps, ...choices.filter((choice) => !folded.includes(choice)).map(list));
    if (folded.length) byId("filters").append(el("details", {}, el("summary", {}, "Line by line"), folded.map(list)));
  }

  /** The plans that pass every filter that is set. */
  apply(plans) {
    const typed = (key) => byId(`filter-${key}`).value;
    const caps = CAPS.filter(typed).map((key) => [key, Number(typed(key)) * (1 + DATA.tolerance)]);
    const [extraTests, planTests] = [this.ofExtras, this.ofPlans].map((choices) => choices.flatMap(({ id, options, passes }) => {
      const value = options[byId(`filter-${id}`).selectedIndex - 1];
      return value === undefined ? [] : [(subject) => passes(subject, value)];
    }));
    return plans.filter((plan) =>
      caps.every(([key, most]) => inUnits(measures[key], plan[key]) <= most) &&
      planTests.every((test) => test(plan)) &&
      (!extraTests.length || plan.extras.some((service) => extraTests.every((test) => test(service)))));
  }
}

// The filters of the front. They are made from what its plans hold.
"use strict";

const CAPS = DATA.front.caps;
const MOST_LINES_UNFOLDED = 2;

const ascending = (values) => distinct(values).sort((x, y) => x - y);
const lengthsOf = (servicesOf) => ascending(allPlans.flatMap((plan) => servicesOf(plan).map(({ cars }) => cars)));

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
  return [
    { id: "from", label: `${extraLabel} trains from`, options: from, passes: endsAt, isOfRoute: true },
    { id: "to", label: `${extraLabel} trains to`, options: to, passes: endsAt, isOfRoute: true },
    { id: "cars-extra", label: `${extraLabel}: cars a train`, options: lengthsOf(({ extras }) => extras), passes: ({ cars }, value) => cars === value },
  ];
}

/** Each is {id, label, line, options, passes(plan, value)}. Without its own service, a line has 0. */
function planChoices() {
  const choice = (id, label, read, holds, line) =>
    ({ id, label, line, options: ascending(allPlans.map(read)), passes: (plan, value) => holds(read(plan), value) });
  const byLine = (field, words, holds) => setting.lines.map((line, n) =>
    choice(`${field}-${n}`, `${line.label}: ${words}`, (plan) => plan.own[n]?.[field] ?? 0, holds, line));
  return [
    choice("extras", `${extraLabel} services, at most`, (plan) => plan.extras.length, (count, most) => count <= most),
    {
      id: "cars-all",
      label: "Every train: cars",
      options: lengthsOf(({ services }) => services),
      passes: ({ services }, value) => services.every(({ cars }) => cars === value),
    },
    ...byLine("cars", "cars a train", (cars, wanted) => cars === wanted),
    ...byLine("frequency", "trains/h, at least", (frequency, least) => frequency >= least),
  ].filter(({ options }) => options.length > 1);
}

class PlanFilters {
  constructor(onChange) {
    this.ofExtras = extraChoices();
    this.ofPlans = planChoices();
    const caps = CAPS.map(({ key }) => {
      // Rounded up, so that the baseline's own plan passes the figure that is shown.
      const placeholder = fixed(Math.ceil(inUnits(measures[key], baseline[key]) - 1e-6), 0);
      return el("label", {}, `${measures[key].label}, at most`,
        el("input", { id: `filter-${key}`, type: "number", min: 0, step: "any", placeholder, oninput: onChange }));
    });
    const list = ({ id, label, options, isOfRoute }) =>
      el("label", { class: isOfRoute ? "wide" : undefined }, label,
        el("select", { id: `filter-${id}`, onchange: onChange },
          el("option", { value: "" }, "any"), options.map((value) => el("option", { value }, value))));
    const folded = this.choices.filter(({ line }) => line && setting.lines.length > MOST_LINES_UNFOLDED);
    const hint = el("p", { class: "hint" }, `Grey figures are the ${setting.baselineName}'s, rounded up.`);
    byId("filters").append(hint, ...caps, ...this.choices.filter((choice) => !folded.includes(choice)).map(list));
    if (folded.length) byId("filters").append(fold("line-filters", "Filters by line", folded.map(list)));
  }

  get choices() {
    return [...this.ofExtras, ...this.ofPlans];
  }

  /** The caps that are typed, each as {key, option, isLimit, label, value}. A load is in per cent. */
  get caps() {
    const typed = ({ key }) => byId(`filter-${key}`).value;
    return CAPS.filter(typed).map((cap) => ({ ...cap, label: `${measures[cap.key].label}, at most`, value: Number(typed(cap)) }));
  }

  /** Those of some choices that are set, each with its `value`. */
  chosen(choices = this.choices) {
    return choices.map((choice) => ({ ...choice, value: choice.options[byId(`filter-${choice.id}`).selectedIndex - 1] }))
      .filter(({ value }) => value !== undefined);
  }

  /**
   * The plans `passing` every filter, and the `own` ones without extra services that they are measured
   * against. Those are not asked for an extra service's route, which they could never have.
   */
  apply(plans) {
    const { caps } = this;
    const [ofExtras, ofPlans] = [this.chosen(this.ofExtras), this.chosen(this.ofPlans)];
    const passes = (tests, one) => tests.every((test) => test.passes(one, test.value));
    const capped = plans.filter((plan) =>
      caps.every(({ key, value }) => inUnits(measures[key], plan[key]) <= value + Math.abs(value) * DATA.tolerance) && passes(ofPlans, plan));
    const needsExtra = ofExtras.some(({ isOfRoute }) => isOfRoute);
    return {
      passing: capped.filter(({ extras }) => (extras.length ? extras.some((service) => passes(ofExtras, service)) : !needsExtra)),
      own: capped.filter(({ extras }) => !extras.length),
    };
  }
}

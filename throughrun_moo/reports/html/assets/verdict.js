// The verdict on any plan. This mirrors Python's verdict.py, and is tested against it.
"use strict";

const SLIGHT_GAIN = 0.01;

const beats = (plan, other) => other.score > plan.score * (1 + DATA.tolerance);
const isSame = (one, other) =>
  ["time_h", "fleet_trains", "fleet_cars", "score"].every((key) => Math.abs(one[key] - other[key]) <= DATA.tolerance * Math.abs(one[key]));
const saves = (hundredths, ending = "") => `${hundredths < 0 ? "lose" : "save"}${ending} ${fixed(Math.abs(hundredths) / 100, 2)} min`;

/** Such as `3 fewer`, `1 more train` or `as many cars`. */
function more(difference, noun) {
  const size = difference ? `${fixed(Math.abs(difference), 0)} ${difference < 0 ? "fewer" : "more"}` : "as many";
  return noun ? `${size} ${noun}${Math.abs(difference) === 1 ? "" : "s"}` : size;
}

/**
 * Plans against the `baseline`, and against `own`: the best of the lines' own services alone.
 * `best` is the plan that is recommended, and `rival` the best with extra services, if it is known.
 * `lacksExtras` means that no plan in view has any, and `isOffFront` that the weights count an
 * objective that the front is not on.
 */
class Contest {
  constructor({ setting, baseline, own, best, rival, lacksExtras, isOffFront, isProven, ownIsProven, isFiltered }) {
    Object.assign(this, { setting, baseline, own, best, rival, lacksExtras, isOffFront, isProven, ownIsProven, isFiltered });
    this.terms = setting.isByCost ? "at these prices" : `at these weights${isFiltered ? " and filters" : ""}`;
  }

  /** What a plan changes, and the part that extra services have in that. */
  reasons(plan) {
    if (this.isOffFront) return `${this.effect(plan)} At these weights, this front cannot say whether ${this.setting.extrasNoun} pay.`;
    let reason = plan === this.best ? this.whyNoExtras(plan) : this.againstOwn(plan);
    if (plan.extras.length) reason = this.split(plan);
    return `${this.effect(plan)} ${reason}`;
  }

  effect(plan) {
    const { baseline, setting: { baselineName } } = this;
    const trains = `${plural(plan.fleet_trains, "train")} in service`;
    const cars = plural(plan.fleet_cars, "car");
    if (isSame(plan, baseline)) return `That changes nothing on the ${baselineName}, with its ${trains} and ${cars}.`;
    return `Against the ${baselineName} it ${saves(this.saved(plan), "s")} a trip, with ${trains} ` +
      `(${more(plan.fleet_trains - baseline.fleet_trains)}) and ${cars} (${more(plan.fleet_cars - baseline.fleet_cars)}).`;
  }

  split(plan) {
    const { own, terms } = this;
    const noun = plan.extras.every(({ route }) => route.kind === "through") ? this.setting.extrasNoun : "extra services";
    if (!own) return this.noOwnPlan(noun);
    const sentence = `${this.ownEffect()}; compared with that, the ${noun} ${saves(this.saved(plan) - this.saved(own))}, ` +
      `with ${more(plan.fleet_trains - own.fleet_trains, "train")} and ${more(plan.fleet_cars - own.fleet_cars, "car")}`;
    const gain = 1 - plan.score / own.score;
    if (!plan.feasible) return `${sentence}.`;
    if (gain <= DATA.tolerance) return `${sentence}, and do not pay ${terms} (${this.margin(plan, own)}).`;
    if (gain < SLIGHT_GAIN) return `${sentence}, but gain under 1% ${terms} (${this.margin(plan, own)}).`;
    return `${sentence}, and ${this.margin(plan, own)} ${terms}.`;
  }

  whyNoExtras(plan) {
    const so = isSame(plan, this.baseline) ? "" : ", so the change is all in the lines' own frequencies and train lengths";
    if (!this.setting.mostExtras) return `No extra service is allowed${so}.`;
    if (this.isFiltered && this.lacksExtras) return `No plan with ${this.setting.extrasNoun} on this page passes the filters${so}.`;
    if (DATA.isCutShort && !this.isProven) return `The search was cut short before it found ${this.setting.extrasNoun} that pay${so}.`;
    const margin = this.rival ? ` (at best they ${this.margin(this.rival, plan)})` : "";
    return `${capitalised(this.setting.extrasNoun)}${this.isProven ? "" : " that were found"} do not pay ${this.terms}${margin}${so}.`;
  }

  againstOwn(plan) {
    const noun = this.setting.extrasNoun;
    if (!this.own) return this.noOwnPlan(noun);
    if (!plan.feasible) return `${this.ownEffect()}.`;
    if (beats(this.own, plan)) return `${this.ownEffect()}, and ${this.margin(this.own, plan)} ${this.terms}.`;
    return `No other plan without ${noun}${this.ownIsProven ? "" : " that was found"} does better ${this.terms}.`;
  }

  margin(one, other) {
    const share = one.score / other.score - 1;
    if (Math.abs(share) <= DATA.tolerance) return `${this.setting.isByCost ? "cost" : "score"} the same`;
    let size = `${fixed(100 * Math.abs(share), Math.abs(share) < SLIGHT_GAIN ? 2 : 1)}%`;
    if (size === "0.00%") size = "under 0.01%";
    return this.setting.isByCost ? `cost ${size} ${share < 0 ? "less" : "more"} in all` : `score ${size} ${share < 0 ? "better" : "worse"}`;
  }

  ownEffect() {
    const { own } = this;
    const opening = `The lines' own services alone, at their ${this.ownIsProven ? "best" : "best-found"} frequencies and train lengths,`;
    if (isSame(own, this.baseline)) return `${opening} would stay as they are`;
    return `${opening} would ${saves(this.saved(own))} with ${plural(own.fleet_trains, "train")} and ${plural(own.fleet_cars, "car")}`;
  }

  noOwnPlan(noun) {
    if (this.isFiltered) return `No plan without ${noun} on this page passes the filters.`;
    if (DATA.whyNoOwnPlan) return DATA.whyNoOwnPlan;
    return this.ownIsProven ? `No plan without ${noun} is feasible.` : `No feasible plan without ${noun} was found, though one may exist.`;
  }

  /** Hundredths of a minute on the mean trip. */
  saved(plan) {
    return Math.floor((6000 * (this.baseline.time_h - plan.time_h)) / this.setting.trips + 0.5);
  }
}

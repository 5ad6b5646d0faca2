// The sortable table of plans, and its download.
"use strict";

const PAGE_ROWS = 10;
const MOST_LINES_FIRST = 6;

/** A float as Python writes it. */
function floatText(value) {
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e16)) return value.toExponential().replace(/e([-+])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`);
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** The rows of `--csv`. */
function recordRows(plans) {
  const { columns, floats } = DATA.view.records.plans;
  const fields = Object.keys(columns);
  return [fields, ...plans.map((plan) => fields.map((field) => (floats.includes(field) ? floatText(plan[field]) : plan[field])))];
}

/** Each column is {label, value(plan)}, and has `cell(plan)` where it shows more than it sorts by. */
function serviceColumns() {
  const size = (service) => (service ? `${service.frequency}\u00a0×\u00a0${service.cars}` : "-");
  const services = setting.lines.map(({ label }, n) => ({ label, of: (plan) => plan.own[n] }));
  let routes = [];
  if (mostExtras === 1) {
    services.push({ label: extraLabel, of: (plan) => plan.extras[0] });
    routes = ["from", "to"].map((end, n) =>
      ({ label: `${extraLabel} ${end}`, words: true, value: (plan) => plan.extras[0]?.route.ends[n] ?? "" }));
    if (allPlans.some(hasExpress)) routes.push({ label: "Skips", words: true, value: (plan) => plan.extras[0]?.route.skips.map((n) => setting.stations[n]).join(", ") ?? "" });
  } else if (mostExtras) {
    routes = [{
      label: `${extraLabel} services, trains/h × cars`,
      words: true,
      value: (plan) => plan.extras.map(({ route }) => route.span).join("\n"),
      cell: ({ extras }) => (extras.length
        ? extras.map((service) => el("div", { class: "extra" }, `${service.route.span}, ${size(service)}`))
        : "none"),
    }];
  }
  return [...routes, ...services.map(({ label, of }) =>
    ({ label: `${label} trains/h ×\u00a0cars`, value: (plan) => of(plan)?.frequency ?? 0, cell: (plan) => size(of(plan)) }))];
}

class PlanTable {
  constructor(onSelect) {
    const figures = [...MAIN_FIGURES, "score"].map((key) =>
      ({ label: measures[key].label, value: (plan) => plan[key], cell: (plan) => show(measures[key], plan[key]) }));
    // The columns of many lines would push the figures out of sight.
    this.columns = setting.lines.length > MOST_LINES_FIRST ? [...figures, ...serviceColumns()] : [...serviceColumns(), ...figures];
    this.score = figures.at(-1);
    Object.assign(this, { onSelect, sorted: this.score, direction: 1, page: 0, plans: [], best: null, selected: null });
    byId("previous").addEventListener("click", () => this.turn(-1));
    byId("next").addEventListener("click", () => this.turn(1));
    byId("download").addEventListener("click", () => downloadCsv(`${setting.fileStem}plans.csv`, recordRows(this.plans)));
  }

  /** Of plans whose scores tie, `best` goes first, as it does in Python. */
  setPlans(plans, best = this.best) {
    const { sorted, direction } = this;
    this.best = best;
    // Each value is read once, not in every comparison: a slider sorts the whole front at each step.
    const isScore = sorted === this.score;
    const rows = plans.map((plan) => {
      const score = plan === best ? -1 : plan.score;
      return { plan, score, value: isScore ? score : sorted.value(plan) };
    });
    rows.sort((x, y) => direction * (x.value < y.value ? -1 : Number(x.value > y.value)) || x.score - y.score);
    this.plans = rows.map(({ plan }) => plan);
    this.page = 0;
  }

  /** How it is sorted, for the address: a column's number, below 0 for descending; or nothing, by score. */
  get order() {
    return this.sorted === this.score && this.direction > 0 ? "" : String(this.direction * (this.columns.indexOf(this.sorted) + 1));
  }

  set order(text) {
    this.sorted = this.columns[Math.abs(text) - 1] ?? this.score;
    this.direction = text < 0 ? -1 : 1;
  }

  /** Highlight a plan, and turn to its page. */
  select(plan) {
    this.selected = plan;
    this.page = Math.floor(Math.max(this.plans.indexOf(plan), 0) / PAGE_ROWS);
    this.render();
  }

  sortBy(column) {
    this.direction = column === this.sorted ? -this.direction : 1;
    this.sorted = column;
    this.setPlans(this.plans);
    this.render();
    byId("plans").querySelector("th[aria-sort] button").focus();
    saveView();
  }

  turn(step) {
    this.page += step;
    this.render();
  }

  render() {
    const align = (column) => (column.words ? "words" : "number");
    const headings = this.columns.map((column) => {
      const sorted = column === this.sorted ? (this.direction > 0 ? "ascending" : "descending") : undefined;
      const button = el("button", { type: "button", onclick: () => this.sortBy(column) }, column.label);
      return el("th", { class: align(column), "aria-sort": sorted }, button);
    });
    const rows = this.plans.slice(this.page * PAGE_ROWS, (this.page + 1) * PAGE_ROWS).map((plan) => el("tr", {
      class: plan === this.selected ? "chosen" : undefined,
      tabindex: 0,
      onclick: () => this.onSelect(plan),
      onkeydown: (event) => {
        if (event.key === "Enter") this.onSelect(plan);
      },
    }, this.columns.map((column) =>
      el("td", { class: align(column) }, (column.cell ?? column.value)(plan)))));
    const parts = [el("thead", {}, el("tr", {}, headings)), el("tbody", {}, rows)];
    keepingFocus(byId("plans"), "tr.chosen", () => byId("plans").replaceChildren(...parts));
    labelCells(byId("plans"));
    const pages = Math.max(Math.ceil(this.plans.length / PAGE_ROWS), 1);
    byId("page").textContent = `Page ${this.page + 1} of ${fixed(pages, 0)}`;
    byId("previous").disabled = this.page === 0;
    byId("next").disabled = this.page === pages - 1;
  }
}

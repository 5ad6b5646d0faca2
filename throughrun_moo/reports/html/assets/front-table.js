// The sortable table of plans, and its download.
"use strict";

const PAGE_ROWS = 10;

function csvText(plans) {
  const fields = DATA.plans.fields.filter((field) => !["trains", "violations"].includes(field));
  const cell = (value) => {
    if (typeof value === "boolean") return value ? "True" : "False";
    if (typeof value !== "string") return String(value);
    const inert = /^\s*[-=+@]/.test(value) ? `'${value}` : value; // or a spreadsheet would run it
    return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  const rows = [fields, ...plans.map((plan) => fields.map((field) => plan[field]))];
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

class PlanTable {
  constructor(onSelect) {
    const { services } = DATA.setting;
    const figures = [...OBJECTIVES, "max_load_factor", "score"].map((key) => measures[key]);
    this.columns = [
      { key: "from_station", label: "Through from", words: true },
      { key: "to_station", label: "Through to", words: true },
      ...SERVICES.map((service, i) => ({ key: `frequency_${service}`, label: `${services[i]} trains/h` })),
      ...SERVICES.map((service, i) => ({ key: `cars_${service}`, label: `${services[i]} cars` })),
      ...figures.map((measure) => ({ key: measure.key, label: measure.label, measure })),
    ];
    Object.assign(this, { onSelect, key: "score", direction: 1, page: 0, plans: [], selected: null });
    byId("previous").addEventListener("click", () => this.turn(-1));
    byId("next").addEventListener("click", () => this.turn(1));
    byId("download").addEventListener("click", () => this.download());
  }

  setPlans(plans) {
    const { key, direction } = this;
    // Each key is read once, not in every comparison: a slider sorts the whole front at each step.
    const rows = plans.map((plan) => ({ plan, value: plan[key], score: plan.score }));
    rows.sort((x, y) => direction * (x.value < y.value ? -1 : Number(x.value > y.value)) || x.score - y.score);
    this.plans = rows.map(({ plan }) => plan);
    this.page = 0;
  }

  /** Highlight a plan, and turn to its page. */
  select(plan) {
    this.selected = plan;
    this.page = Math.floor(Math.max(this.plans.indexOf(plan), 0) / PAGE_ROWS);
    this.render();
  }

  sortBy(key) {
    this.direction = key === this.key ? -this.direction : 1;
    this.key = key;
    this.setPlans(this.plans);
    this.render();
    byId("plans").querySelector("th[aria-sort] button").focus();
  }

  turn(step) {
    this.page += step;
    this.render();
  }

  render() {
    const align = (column) => (column.words ? undefined : "number");
    const headings = this.columns.map((column) => {
      const sorted = column.key === this.key ? (this.direction > 0 ? "ascending" : "descending") : undefined;
      const button = el("button", { type: "button", onclick: () => this.sortBy(column.key) }, column.label);
      return el("th", { class: align(column), "aria-sort": sorted }, button);
    });
    const rows = this.plans.slice(this.page * PAGE_ROWS, (this.page + 1) * PAGE_ROWS).map((plan) => el("tr", {
      class: plan === this.selected ? "chosen" : undefined,
      tabindex: 0,
      onclick: () => this.onSelect(plan),
      onkeydown: (event) => event.key === "Enter" && this.onSelect(plan),
    }, this.columns.map((column) =>
      el("td", { class: align(column) }, column.measure ? show(column.measure, plan[column.key]) : plan[column.key]))));
    byId("plans").replaceChildren(el("thead", {}, el("tr", {}, headings)), el("tbody", {}, rows));
    const pages = Math.max(Math.ceil(this.plans.length / PAGE_ROWS), 1);
    byId("page").textContent = `Page ${this.page + 1} of ${fixed(pages, 0)}`;
    byId("previous").disabled = this.page === 0;
    byId("next").disabled = this.page === pages - 1;
  }

  download() {
    // The byte-order mark tells Excel that the names are UTF-8.
    const href = URL.createObjectURL(new Blob(["\ufeff", csvText(this.plans)], { type: "text/csv" }));
    el("a", { href, download: "plans.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

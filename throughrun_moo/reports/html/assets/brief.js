// One plan on one sheet of A4, for a manager: no commands, paths, keys or terms of the search.
// It is a step of its own in the history, so that Back leaves the brief and not the report.
"use strict";

const SHEET = { width: 688, height: 1005 }; // A4 within the margins of print.css, in pixels
const BRIEF_MAP_HEIGHT = 400;
/** @type {Record<string, string>} */
const STANDINGS = {
  proven: "It is proven that no other plan within the study's rules does better.",
  unproven: "It is the best that was found, and a better one may exist.",
  beaten: "A better plan is known to exist.",
};
const FOR_COMPARISON = "It is shown for comparison.";
const NO_OPINION = "Its loads assume that riders keep to a fixed rule. If they take their quickest way, some trains may be fuller.";

/** @type {{ key: string, opener: Element | null } | null} */
let shownBrief = null;
/** @type {(key: string) => Brief | undefined} */
let briefFor = () => undefined;

/**
 * Parts of the report, without what only its user needs.
 * @param {string} selector
 */
function copiesOf(selector) {
  const copies = el("div", {}, [...document.querySelectorAll(selector)].map((node) => node.cloneNode(true)));
  for (const node of copies.querySelectorAll(".advice, .more")) node.remove();
  for (const table of copies.querySelectorAll(".stacked")) table.classList.remove("stacked");
  return [...copies.children];
}

/**
 * What a plan was chosen for, and how good it is known to be.
 * @param {PlanView} view
 * @param {string} standing One of `STANDINGS`.
 */
function chosenFor({ setting, weights }, standing) {
  const shares = setting.objectives.flatMap((key, k) => {
    const name = setting.measures.find((measure) => measure.key === key)?.name.toLowerCase();
    return weights[k] > 0 ? [weights[k] < 1 ? `${name} (${fixed(100 * weights[k], 0)}%)` : `${name}`] : [];
  });
  const balance = shares.length > 1 ? `the best balance of ${joined(shares)}` : `${shares[0]} alone`;
  const aim = setting.isByCost ? "the least cost, with riders' time counted in" : balance;
  return `It was chosen for ${aim}. ${STANDINGS[standing]}`;
}

/** What the top of the page says of its own plan. It holds for no other. */
const openingParts = () => copiesOf("#across > .caution, #answer > :is(h3, .summary, .caution, .faults)");

/**
 * @param {PlanView} view
 * @param {Plan} plan
 */
const otherParts = (view, plan) => [
  el("div", { class: "summary" }, el("p", { class: "lead" }, view.setting.wordsOf(plan).headline), planSummary(view, plan)),
  DATA.hasSecondOpinion && plan.extras.length > 0 && el("p", { class: "verdict doubt" }, NO_OPINION),
];

/** @param {Brief} brief */
function briefSheet({ setting, plan, parts, basis, mapTitle, map }) {
  const warnings = document.querySelectorAll("header .warning").length;
  return el("article", { class: "brief-sheet" },
    copiesOf("header > :is(h1, .caveat)"),
    warnings > 0 && el("p", { class: "verdict bad" }, `The study has ${plural(warnings, "warning")} about its input. Ask its author before you rely on this.`),
    parts,
    el("h3", {}, mapTitle ?? "Where the trains run"),
    map ?? (setting && plan ? servicesMap(setting, plan, widthByFrequency([plan]), () => BRIEF_MAP_HEIGHT) : null),
    el("p", { class: "hint" }, basis),
    copiesOf("body > footer"));
}

/** Shrinks the sheet where it is longer than the paper, and on screen where the window is narrower. */
function fitBrief() {
  const sheet = document.querySelector(".brief-sheet");
  if (!(sheet instanceof HTMLElement)) return;
  sheet.style.cssText = "";
  drawMaps(sheet);
  let fit = 1;
  while (sheet.offsetHeight * fit > SHEET.height) {
    fit *= 0.96;
    sheet.style.width = `${SHEET.width / fit}px`;
    drawMaps(sheet);
  }
  const onScreen = Math.min((document.documentElement.clientWidth - 40) / SHEET.width, 1.25);
  sheet.style.setProperty("--on-paper", String(fit));
  sheet.style.setProperty("--on-screen", String(fit * onScreen));
}

/**
 * @param {string} key As `briefFor` takes it.
 * @returns {boolean} Whether the page has that plan.
 */
function openBrief(key) {
  const brief = briefFor(key);
  if (!brief) return false;
  if (!history.state?.isBrief) {
    saveView();
    history.pushState({ isBrief: true }, "");
  }
  shownBrief = { key, opener: document.activeElement };
  const printButton = el("button", { type: "button", onclick: () => print() }, "Print, or save as PDF");
  const backButton = el("button", { type: "button", onclick: () => history.back() }, "Back to the report");
  byId("brief").replaceChildren(el("div", { class: "actions" }, printButton, backButton), el("div", { class: "paper" }, briefSheet(brief)));
  document.body.classList.add("briefing");
  fitBrief();
  printButton.focus();
  scrollTo(0, 0);
  saveView();
  return true;
}

function closeBrief() {
  const opener = shownBrief?.opener;
  shownBrief = null;
  byId("brief").replaceChildren();
  document.body.classList.remove("briefing");
  refit(document.body);
  if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
}

/**
 * Call it after `keepControlsInAddress`, since a brief is of the view that those restore.
 * @param {typeof briefFor} find Gives the brief of a key, if the page has that plan.
 */
function offerBriefs(find) {
  briefFor = find;
  addressParts.push({
    names: ["brief"],
    read: () => ({ brief: shownBrief?.key ?? "" }),
    restore({ brief }) {
      closeBrief();
      return !brief || openBrief(brief);
    },
  });
}

/** @param {string} key */
const briefButton = (key) => el("button", { type: "button", class: "primary", onclick: () => openBrief(key) }, "One-page brief");

addEventListener("keydown", ({ key, repeat }) => key === "Escape" && !repeat && shownBrief && history.back());
onNewWidth(fitBrief);

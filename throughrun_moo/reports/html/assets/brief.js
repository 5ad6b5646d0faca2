// One plan on one sheet of A4, for someone who will not open the report.
"use strict";

const SHEET = { width: 688, height: 1005 }; // A4 within the margins of print.css, in pixels
const BRIEF_MAP_HEIGHT = 400;
const BEYOND_FRONT = "The front was not searched under the filters, so better plans may exist.";

const copiesOf = (selector) => [...document.querySelectorAll(selector)].map((node) => node.cloneNode(true));

/** Says that a plan lacks the second opinion which the page's opening plan has had; or else nothing. */
function missingOpinion(view, plan) {
  if (!DATA.hasSecondOpinion || plan === view.subject || !plan.extras.length) return "";
  return "This plan has had no second opinion from passengers who take their quickest way. The evaluate command gives one.";
}

/** What the page says of its opening plan holds for that plan alone. */
function briefCautions(view, plan) {
  const doubts = [missingOpinion(view, plan), view.isBeyondFront && BEYOND_FRONT].filter(Boolean);
  return [
    plan === view.subject && copiesOf("#answer .caution"),
    doubts.length > 0 && el("p", { class: "verdict doubt" }, doubts.join(" ")),
  ];
}

function briefFigures({ setting, baseline, contest: { own } }, plan) {
  const columns = [[capitalised(setting.baselineName), baseline], ...(own && !isSame(own, plan) ? [["Own services", own]] : [])];
  const shown = [...setting.mainFigures, "score"];
  const rows = setting.measures.filter(({ key }) => shown.includes(key)).map((measure) => [
    measure.label,
    ...columns.map(([, other]) => show(measure, other[measure.key])),
    el("b", {}, show(measure, plan[measure.key])),
  ]);
  return figureTable(["", ...columns.map(([title]) => title), "This plan"], rows);
}

/** `view.account(plan)` gives the `reasons` for a plan, and the `basis` on which it was chosen. */
function briefSheet(view, plan) {
  const { setting } = view;
  const { reasons, basis } = view.account(plan);
  return el("article", { class: "brief-sheet" },
    copiesOf("header > :not(#link-warning)"),
    plan === view.subject && copiesOf("#across .caution"),
    copiesOf("#answer > h3"),
    el("p", { class: "lead" }, planSentence(setting, plan)),
    el("p", { class: "reasons" }, reasons),
    violationList(plan),
    briefCautions(view, plan),
    el("div", { class: "pair" }, serviceTable(setting, plan, [plan]), briefFigures(view, plan)),
    servicesMap(setting, plan, widthByFrequency([plan]), () => BRIEF_MAP_HEIGHT),
    el("p", {}, el("b", {}, "Who gains and who loses. "), impactSentence(setting, plan)),
    el("p", { class: "hint" }, `${scoreSentence(setting, view.weights)} ${basis}`),
    timetableCommand(view, plan),
    copiesOf("body > footer"));
}

/** Shrinks the sheet where it is longer than the paper, and on screen where the window is narrower. */
function fitBrief() {
  const sheet = document.querySelector(".brief-sheet");
  if (!sheet) return;
  sheet.style.cssText = "";
  drawMaps(sheet);
  let fit = 1;
  while (sheet.offsetHeight * fit > SHEET.height) {
    fit *= 0.96;
    sheet.style.width = `${SHEET.width / fit}px`;
    drawMaps(sheet);
  }
  const onScreen = Math.min((document.documentElement.clientWidth - 40) / SHEET.width, 1.25);
  sheet.style.setProperty("--on-paper", fit);
  sheet.style.setProperty("--on-screen", fit * onScreen);
}

function openBrief(view, plan) {
  const [scrolled, opener] = [scrollY, document.activeElement];
  const close = () => {
    byId("brief").replaceChildren();
    document.body.classList.remove("briefing");
    drawMaps();
    fitTables();
    opener.focus();
    scrollTo(0, scrolled);
  };
  const printButton = el("button", { type: "button", onclick: () => print() }, "Print, or save as PDF");
  const actions = el("div", { class: "actions" }, printButton, el("button", { type: "button", onclick: close }, "Back to the report"));
  byId("brief").replaceChildren(actions, el("div", { class: "paper" }, briefSheet(view, plan)));
  document.body.classList.add("briefing");
  fitBrief();
  printButton.focus();
  scrollTo(0, 0);
}

const briefButton = (view, plan) => el("button", { type: "button", class: "primary", onclick: () => openBrief(view, plan) }, "One-page brief");

onNewWidth(fitBrief);

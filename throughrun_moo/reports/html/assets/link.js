// A link that restores a page's controls and its selection. All of it lies in the address's fragment.
"use strict";

/** Names a plan by what it runs, so that a link outlives a new search that finds the plan again. */
const planKey = (plan) => plan.services.map(({ route: { name, line, stops }, frequency, cars }) =>
  `${name}${line === null ? `.${stops[0] + 1}-${stops.at(-1) + 1}` : ""}.${frequency}x${cars}`).join("_");

/** `values` maps names to text. Those that are empty are left out. */
function linkTo(values) {
  const address = new URL(location.href);
  address.hash = new URLSearchParams(Object.entries(values).filter(([, value]) => value));
  return address.href;
}

/** Calls `restore` with the values of the page's link, now and whenever another is pasted. */
function followLinks(restore) {
  const follow = () => location.hash.includes("=") && restore(Object.fromEntries(new URLSearchParams(location.hash.slice(1))));
  addEventListener("hashchange", follow);
  follow();
}

/** The link, and a button that copies it. Where the clipboard is barred, the address bar has it. */
function linkActions(values) {
  const href = linkTo(values);
  const copy = async ({ target }) => {
    history.replaceState(null, "", href);
    try {
      await navigator.clipboard.writeText(href);
      target.textContent = "Link copied";
    } catch {
      target.textContent = "Copy it from the address bar";
    }
  };
  return [el("button", { type: "button", onclick: copy }, "Copy a link to this view"), el("a", { class: "view-link", href }, "Link")];
}

/** Says that a link asked for something which this page does not have; or, without a fault, nothing. */
function warnOfLink(hasFault) {
  byId("link-warning")?.remove();
  if (!hasFault) return;
  const text = "The link names a plan or a setting that this page does not have. It may be from another run.";
  document.querySelector("header").append(el("p", { id: "link-warning", class: "verdict bad" }, text));
}

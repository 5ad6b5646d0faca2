// Keeps the address in step with the view, so that a reload, Back and a link all show the same.
// All of it lies after the `#`, and only what differs from the page as it opens.
"use strict";

const SCROLL_PAUSE_MS = 150;
const COPIED_MS = 4000;
/** @type {AddressPart[]} They are restored in this order. */
const addressParts = [];
let isAddressRead = false;

/** @param {Values} values */
const asFragment = (values) => new URLSearchParams(Object.entries(values).filter(([, value]) => value)).toString();

/** @param {Values} more Values that a link has beyond those of the view. */
function viewAddress(more = {}) {
  const fragment = asFragment(Object.assign({}, ...addressParts.map((part) => part.read()), more));
  return location.href.replace(/#.*/, "") + (fragment && `#${fragment}`);
}

/** Notes the view and the place in it, without a new step in the history. */
function saveView() {
  if (!isAddressRead) return;
  try {
    history.replaceState({ ...history.state, scrolled: scrollY }, "", viewAddress());
  } catch {
    // A frame may forbid it, and browsers limit how often it is done. The view itself is right.
  }
}

/** Shows the view that the address asks for. Parts that are so already are left alone. */
function followAddress() {
  const asked = Object.fromEntries(new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : ""));
  const scrolled = history.state?.scrolled;
  isAddressRead = true;
  let isWhole = Object.keys(asked).every((name) => addressParts.some(({ names }) => names.includes(name)));
  for (const { names, read, restore } of addressParts) {
    const shown = read();
    if (names.some((name) => (asked[name] ?? "") !== (shown[name] ?? ""))) isWhole = restore(asked) && isWhole;
  }
  warnOfLink(!isWhole);
  if (!isWhole) scrollTo(0, 0);
  else if (scrolled !== undefined) scrollTo(0, scrolled);
  else if (asked.plan && !asked.brief) document.getElementById("explore")?.scrollIntoView();
  saveView();
}

/**
 * Keeps the page's lists, sliders and boxes in the address. Their present values are the defaults.
 * @param {(asked: Values) => boolean | void} show Draws the view. False if it could not be had.
 * @param {Partial<Omit<AddressPart, "restore">> & { prepare?: (asked: Values) => void }} own
 *   What the view has besides its controls. `prepare` adds any options that the address needs.
 */
function keepControlsInAddress(show, { names = [], read = () => ({}), prepare } = {}) {
  const controls = /** @type {Control[]} */ ([...document.querySelectorAll("main :is(select, input)[id]")]);
  const defaults = new Map(controls.map((control) => [control, control.value]));
  const changed = () => controls.filter((one) => one.value !== defaults.get(one)).map(({ id, value }) => [id, value]);
  addressParts.push({
    names: [...controls.map(({ id }) => id), ...names],
    read: () => ({ ...Object.fromEntries(changed()), ...read() }),
    restore(asked) {
      prepare?.(asked);
      const taken = controls.map((control) => setControl(control, asked[control.id], defaults.get(control) ?? ""));
      return show(asked) !== false && taken.every(Boolean);
    },
  });
}

/**
 * @param {Control} control
 * @param {string | undefined} asked
 * @param {string} usual It stays where the control cannot take what is asked.
 */
function setControl(control, asked, usual) {
  const fits = control instanceof HTMLSelectElement
    ? [...control.options].some(({ value }) => value === asked)
    : Number.isFinite(Number(asked));
  control.value = fits && asked ? asked : usual;
  return fits || asked === undefined;
}

/** @param {Values} more As for `viewAddress`. */
function linkButton(more = {}) {
  const label = "Copy a link";
  const button = el("button", { type: "button" }, label);
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(viewAddress(more));
      button.textContent = "Link copied";
    } catch {
      button.textContent = "Copy it from the address bar";
    }
    setTimeout(() => button.replaceChildren(label), COPIED_MS);
  });
  return button;
}

/** @param {boolean} hasFault */
function warnOfLink(hasFault) {
  document.getElementById("link-warning")?.remove();
  const text = "The link names a plan or a setting that this page does not have. It may be from another run.";
  if (hasFault) document.querySelector("header")?.append(el("p", { id: "link-warning", class: "verdict bad" }, text));
}

let scrollTimer = 0;
// The browser would scroll before the scripts have given the page its length.
history.scrollRestoration = "manual";
addEventListener("scroll", () => {
  clearTimeout(scrollTimer);
  scrollTimer = setTimeout(saveView, SCROLL_PAUSE_MS);
});
addEventListener("change", saveView);
addEventListener("popstate", followAddress);
addEventListener("scriptsrun", followAddress);

// One station's departures: a board for each way out of it.
"use strict";

/** For each section that trains leave a station by, their calls in order of time. */
function callsAt(station) {
  const calls = trips.flatMap((trip) =>
    trip.sections.flatMap((section, stop) => (trip.stations[stop] === station && !trip.skips.includes(station) ? [{ trip, stop, section, second: trip.departures[stop] }] : [])));
  calls.sort((x, y) => x.second - y.second);
  return distinct(calls.map((call) => call.section)).map((section) => calls.filter((call) => call.section === section));
}

/** The lines that a call's train leaves on, which way, and a heading that says so. */
function wayOut({ trip, stop }) {
  const own = lines.filter((line) => endsIn(line, trip, stop));
  const [line] = own;
  const [from, to] = endsIn(line, trip, stop);
  const hasOneEnd = own.length === 1 && line.stations[0] !== line.stations.at(-1);
  const toward = hasOneEnd ? line.stations.at(from < to ? -1 : 0) : line.stations[to];
  return { order: 2 * lines.indexOf(line) + (from > to), heading: `${own.map((one) => one.name).join(", ")}, toward ${toward}` };
}

/** Where several services share a board, each time has its service's colour and name, or its destination if it has no other name. */
function board(calls) {
  const services = DATA.services.filter((service) => calls.some(({ trip }) => trip.service === service));
  const key = (service) => {
    const { stations } = calls.find(({ trip }) => trip.service === service).trip;
    const where = stations[0] === stations.at(-1) ? "round the ring" : `for ${stations.at(-1)}`;
    return el("span", {}, el("span", { class: "swatch", style: `background:${service.colour}` }), `${service.isNamedByEnds ? `From ${stations[0]}` : service.name}, ${where}`);
  };
  const hourOf = ({ second }) => two(second / HOUR);
  const time = ({ trip: { service, name, stations }, second }) => el("div", { style: `border-color:${service.colour}`, title: `${service.name}, trip ${name}` },
    exactly(second).slice(3), services.length > 1 && el("small", {}, service.isNamedByEnds ? stations.at(-1) : service.name));
  const row = (hour) => [el("b", {}, hour), el("div", {}, calls.filter((call) => hourOf(call) === hour).map(time))];
  return el("div", { class: "board" },
    el("h3", {}, wayOut(calls[0]).heading),
    el("p", { class: "key" }, services.map(key)),
    distinct(calls.map(hourOf)).map(row));
}

function showDepartures() {
  const station = stationNames[byId("station").selectedIndex];
  const ways = callsAt(station).sort(([x], [y]) => wayOut(x).order - wayOut(y).order);
  byId("station-name").textContent = station;
  byId("departures").replaceChildren(...ways.map(board));
}

byId("station").append(...stationNames.map((name) => el("option", {}, name)));
byId("station").selectedIndex = Math.max(stationNames.indexOf(DATA.interchanges[0]), 0);
byId("station").addEventListener("change", showDepartures);
showDepartures();
keepControlsInAddress(() => {
  showCorridors();
  showDepartures();
});

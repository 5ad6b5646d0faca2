// The timetable report: a time-distance diagram for each line, and one station's departures.
"use strict";

const HOUR = 3600;
const LABEL_PX = 14;
const two = (number) => String(Math.floor(number)).padStart(2, "0");
const clock = (second) => `${two(second / HOUR)}:${two((second / 60) % 60)}`;
const exactly = (second) => `${clock(second)}:${two(second % 60)}`;

const trips = DATA.trips.map(([number, start, cars, name, train]) => {
  const course = DATA.courses[number];
  const end = start + course.seconds.at(-1);
  return { ...course, service: DATA.services[course.service], start, end, cars, name, train };
});
const stationNames = distinct(DATA.lines.flatMap((line) => line.stations.map(([name]) => name)));
const landmarks = new Set([...DATA.interchanges, ...DATA.courses.map((course) => course.stations[0])]);
const runsThrough = (trip) => trip.service.kind === "through";

/** A name in lines of about `width` characters. */
const wrapped = (name, width) => name.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{1,${width + 4}}`, "gu"));

/** As many stations as there is room to name. Interchanges and the ends of services go first. */
function stationLabels(stations, pixelsPerKm, width) {
  const placed = [];
  for (const [name, km] of [...stations].sort(([x], [y]) => landmarks.has(y) - landmarks.has(x))) {
    const lines = wrapped(name, width);
    const clear = (other) => Math.abs(other.km - km) * pixelsPerKm >= (LABEL_PX * (other.height + lines.length)) / 2;
    const text = lines.map(plain).join("<br>");
    if (placed.every(clear)) placed.push({ km, height: lines.length, text: landmarks.has(name) ? `<b>${text}</b>` : text });
  }
  return placed;
}

/** The trips on a line in the hour that starts at `from`, in the chosen direction. */
function tripsOn(lineNumber, from) {
  const direction = byId("direction").value;
  const isChosen = ([line, way]) => line === lineNumber && (!direction || way === Number(direction));
  return trips.filter((trip) => trip.start <= from + HOUR && trip.end >= from && trip.tracks.some(isChosen));
}

/** One service's trips as one trace, with a break after each. `km` places a line's stations. */
function serviceTrace(service, shown, km) {
  const points = [];
  for (const trip of shown.filter((one) => one.service === service)) {
    const about = `trip ${trip.name}, train ${trip.train}, ${plural(trip.cars, "car")}`;
    trip.stations.forEach((name, n) => {
      const second = trip.start + trip.seconds[n];
      if (km.has(name)) points.push({ x: second, y: km.get(name), text: `${plain(name)} ${exactly(second)}<br>${about}` });
    });
    points.push({ x: null, y: null, text: "" });
  }
  return {
    name: plain(service.name),
    x: points.map((point) => point.x),
    y: points.map((point) => point.y),
    text: points.map((point) => point.text),
    mode: "lines",
    hoverinfo: "text",
    line: { color: service.colour, width: service.kind === "own" ? 1.2 : 2 },
  };
}

function drawLine({ stations }, lineNumber) {
  const id = `line-${lineNumber}`;
  const from = HOUR * byId("hour").value;
  const shown = tripsOn(lineNumber, from);
  const km = new Map(stations);
  const traces = DATA.services.map((service) => serviceTrace(service, shown, km)).filter((trace) => trace.x.length);

  const length = stations.at(-1)[1];
  const narrow = byId(id).clientWidth < 600;
  const height = Math.min(Math.max(24 * stations.length, 420), 820);
  byId(id).style.height = `${height}px`;
  const pixelsPerKm = (height - 110) / length;
  const labels = stationLabels(stations, pixelsPerKm, narrow ? 14 : 40);
  const longest = Math.max(...stationNames.map((name) => name.length));
  const margin = Math.min(80 + 5 * longest, narrow ? 112 : 240); // the same for every line, so that times align
  const ticks = Array.from({ length: narrow ? 4 : 7 }, (_, n) => from + n * (narrow ? 1200 : 600));
  draw(id, traces, {
    showlegend: true,
    margin: { l: margin, r: 22, t: 28, b: 10 },
    xaxis: { range: [from, from + HOUR], tickvals: ticks, ticktext: ticks.map(clock), tickangle: 0, fixedrange: true },
    yaxis: {
      range: [length + 24 / pixelsPerKm, -12 / pixelsPerKm],
      tickvals: labels.map((label) => label.km),
      ticktext: labels.map((label) => label.text),
      tickfont: { size: narrow ? 10 : 11 },
      fixedrange: true,
    },
  });
}

/** The departures from one station along one line, up (way 0) or down; or null if there are none. */
function board(station, lineNumber, way) {
  const calls = [];
  for (const trip of trips) {
    const n = trip.stations.indexOf(station);
    const track = trip.tracks[n];
    if (track?.[0] === lineNumber && track[1] === way) calls.push({ trip, second: trip.start + trip.seconds[n] });
  }
  if (!calls.length) return null;
  calls.sort((x, y) => x.second - y.second);

  const line = DATA.lines[lineNumber];
  const [terminus] = line.stations.at(way ? 0 : -1);
  const throughEnd = calls.find(({ trip }) => runsThrough(trip))?.trip.stations.at(-1);
  const hourOf = ({ second }) => two(second / HOUR);
  const time = ({ trip, second }) =>
    el("span", { class: runsThrough(trip) ? "through" : undefined, title: `trip ${trip.name}` }, exactly(second).slice(3));
  const row = (hour) => [el("b", {}, hour), el("div", {}, calls.filter((call) => hourOf(call) === hour).map(time))];
  return el("div", { class: "board" },
    el("h3", {}, `${line.name}, toward ${terminus}`),
    throughEnd ? el("p", { class: "hint" }, `Through trains run to ${throughEnd}.`) : null,
    distinct(calls.map(hourOf)).map(row));
}

function showDepartures() {
  const station = byId("station").selectedOptions[0].text;
  const boards = DATA.lines.flatMap((_, lineNumber) => [0, 1].map((way) => board(station, lineNumber, way)));
  byId("station-name").textContent = station;
  byId("departures").replaceChildren(...boards.filter(Boolean));
}

const drawLines = () => DATA.lines.forEach(drawLine);
const firstHour = Math.floor(trips[0].start / HOUR);
const lastHour = Math.floor(trips.reduce((last, trip) => Math.max(last, trip.end), 0) / HOUR);
for (let hour = firstHour; hour <= lastHour; hour++) byId("hour").append(el("option", { value: hour }, clock(hour * HOUR)));
// In the first hour the line is still filling with trains.
byId("hour").value = Math.min(firstHour + 1, Math.floor(trips.at(-1).start / HOUR));
byId("station").append(...stationNames.map((name) => el("option", {}, name)));
byId("station").value = DATA.interchanges[0] ?? stationNames[0];
for (const id of ["hour", "direction"]) byId(id).addEventListener("change", drawLines);
byId("station").addEventListener("change", showDepartures);
drawLines();
showDepartures();

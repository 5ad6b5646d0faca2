// The timetable report: a time-distance diagram for each line, and one station's departures.
"use strict";

const HOUR = 3600;
const LABEL_PX = 14;
const two = (number) => String(Math.floor(number)).padStart(2, "0");
const clock = (second) => `${two(second / HOUR)}:${two((second / 60) % 60)}`;
const exactly = (second) => `${clock(second)}:${two(second % 60)}`;
const trips = DATA.trips.map(([course, start, cars, name, train]) => ({ ...DATA.courses[course], start, cars, name, train }));
const firstHour = Math.floor(trips[0].start / HOUR);

/** A name in lines of about `width` characters. */
const wrapped = (name, width) => name.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{1,${width + 4}}`, "gu"));

/** As many stations as there is room to name. Ends, turn-backs and the junction go first. */
function stationLabels(stations, pixelsPerKm, width) {
  const landmarks = new Set([DATA.junction, ...DATA.courses.map((course) => course.stations[0])]);
  const placed = [];
  for (const [name, km] of [...stations].sort(([x], [y]) => landmarks.has(y) - landmarks.has(x))) {
    const lines = wrapped(name, width);
    const clear = (other) => Math.abs(other.km - km) * pixelsPerKm >= (LABEL_PX * (other.height + lines.length)) / 2;
    const text = lines.map(plain).join("<br>");
    if (placed.every(clear)) placed.push({ km, height: lines.length, text: landmarks.has(name) ? `<b>${text}</b>` : text });
  }
  return placed;
}

function drawLine(stations, side) {
  const id = `line-${side}`;
  const [from, direction] = [HOUR * byId("hour").value, byId("direction").value];
  const km = new Map(stations);
  const traces = [side, 2].map((service) => {
    const points = trips.filter((trip) => trip.service === service).flatMap((trip) => {
      const track = trip.tracks.find(([line]) => line === side);
      const shown = trip.start <= from + HOUR && trip.start + trip.seconds.at(-1) >= from;
      if (!shown || (direction && track[1] !== Number(direction))) return [];
      const calls = trip.stations.map((name, n) => [name, trip.start + trip.seconds[n]]).filter(([name]) => km.has(name));
      const words = (name, second) => `${plain(name)} ${exactly(second)}<br>trip ${trip.name}, train ${trip.train}, ${plural(trip.cars, "car")}`;
      return [...calls.map(([name, second]) => [second, km.get(name), words(name, second)]), [null, null, ""]];
    });
    const [x, y, text] = [0, 1, 2].map((k) => points.map((point) => point[k]));
    const line = { color: DATA.colours[service], width: service === 2 ? 2 : 1.2 };
    return { name: plain(DATA.services[service]), x, y, text, mode: "lines", hoverinfo: "text", line };
  });
  const [length, narrow] = [stations.at(-1)[1], byId(id).clientWidth < 600];
  const height = Math.min(Math.max(24 * stations.length, 420), 820);
  byId(id).style.height = `${height}px`;
  const pixelsPerKm = (height - 110) / length;
  const labels = stationLabels(stations, pixelsPerKm, narrow ? 14 : 40);
  const longest = Math.max(...DATA.lines.flat().map(([name]) => name.length));
  const margin = Math.min(80 + 5 * longest, narrow ? 112 : 240); // the same for both lines, so that times align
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

function showDepartures() {
  const station = byId("station").selectedOptions[0].text;
  const boards = new Map();
  for (const trip of trips) {
    const n = trip.stations.indexOf(station);
    if (n < 0 || n === trip.tracks.length) continue;
    const key = trip.tracks[n].join();
    if (!boards.has(key)) boards.set(key, []);
    boards.get(key).push({ trip, second: trip.start + trip.seconds[n] });
  }
  byId("station-name").textContent = station;
  byId("departures").replaceChildren(...[...boards.keys()].sort().map((key) => {
    const [side, direction] = key.split(",").map(Number);
    const calls = boards.get(key).sort((x, y) => x.second - y.second);
    const hours = [...new Set(calls.map(({ second }) => two(second / HOUR)))];
    const through = calls.find(({ trip }) => trip.service === 2)?.trip.stations.at(-1);
    const time = ({ trip, second }) =>
      el("span", { class: trip.service === 2 ? "through" : undefined, title: `trip ${trip.name}` }, exactly(second).slice(3));
    return el("div", { class: "board" },
      el("h3", {}, `${DATA.services[side]}, toward ${DATA.lines[side].at(direction - 1)[0]}`),
      through ? el("p", { class: "hint" }, `Through trains run to ${through}.`) : null,
      hours.map((hour) => [el("b", {}, hour), el("div", {}, calls.filter(({ second }) => two(second / HOUR) === hour).map(time))]));
  }));
}

const drawLines = () => DATA.lines.forEach(drawLine);
const lastHour = Math.floor(trips.reduce((last, trip) => Math.max(last, trip.start + trip.seconds.at(-1)), 0) / HOUR);
for (let hour = firstHour; hour <= lastHour; hour++) byId("hour").append(el("option", { value: hour }, clock(hour * HOUR)));
// In the first hour the line is still filling with trains.
byId("hour").value = Math.min(firstHour + 1, Math.floor(trips.at(-1).start / HOUR));
byId("station").append(...[...new Set(DATA.lines.flat().map(([name]) => name))].map((name) => el("option", {}, name)));
byId("station").value = DATA.junction;
for (const id of ["hour", "direction"]) byId(id).addEventListener("change", drawLines);
byId("station").addEventListener("change", showDepartures);
drawLines();
showDepartures();

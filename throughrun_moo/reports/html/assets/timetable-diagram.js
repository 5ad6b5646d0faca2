// The time-distance diagram of a corridor, coloured by service or by load.
"use strict";

const LABEL_PX = 14;
const EVERY_LINE = "lines";
const landmarks = new Set([...DATA.interchanges, ...DATA.courses.map((course) => course.stations[0])]);
const percent = (load) => `${fixed(100 * load, 0)}%`;

/** Each load is in the first band that reaches it. */
const loadBands = [
  ...[[0.5, "#b7c4d3"], [0.8, "#6f9bcb"], [1, "#24548f"]].filter(([most]) => most < DATA.limit),
  [DATA.limit, "#e69f00"],
].map(([most, colour]) => ({ most: most + 1e-9, name: `up to ${percent(most)}`, colour, width: 1.4 }));
loadBands.push({ most: Infinity, name: `over the limit of ${percent(DATA.limit)}`, colour: "#c1121f", width: 3 });

/** The ways to colour: the kinds of line, and the kind of a trip's section. */
const COLOURINGS = {
  service: { kinds: DATA.services, kindOf: (trip) => trip.service },
  load: { kinds: loadBands, kindOf: (trip, stop) => loadBands.find((band) => trip.loads[stop] <= band.most) },
};

/** A name in lines of about `width` characters. */
const wrapped = (name, width) => name.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{1,${width + 4}}`, "gu"));

/** As many stations as there is room to name. Interchanges and the ends of services go first. */
function stationLabels(stations, pixelsPerKm, width) {
  const placed = [];
  for (const [name, km] of [...stations].sort(([x], [y]) => landmarks.has(y) - landmarks.has(x))) {
    const parts = wrapped(name, width);
    const clear = (other) => Math.abs(other.km - km) * pixelsPerKm >= (LABEL_PX * (other.height + parts.length)) / 2;
    const text = parts.map(plain).join("<br>");
    if (placed.every(clear)) placed.push({ km, height: parts.length, text: landmarks.has(name) ? `<b>${text}</b>` : text });
  }
  return placed;
}

/** The sections that trains run in a corridor, in the chosen direction and the hour that starts at `from`. */
function legsIn(corridor, from) {
  const direction = byId("direction").value;
  return trips
    .filter((trip) => trip.start <= from + HOUR && trip.end >= from)
    .flatMap((trip) => trip.sections.map((_, stop) => ({ trip, stop, ends: endsIn(corridor, trip, stop) })))
    .filter(({ ends }) => ends && (!direction || Number(ends[0] > ends[1]) === Number(direction)));
}

/** Some legs as one trace, with a break wherever one does not go on from the last. */
function trace(kind, legs, km) {
  const points = [];
  legs.forEach(({ trip, stop, ends: [from, to] }, n) => {
    const about = `trip ${plain(trip.name)}, train ${plain(trip.train)}, ${plural(trip.cars, "car")}`;
    const point = (at, position, second, way) => ({
      x: second,
      y: km[position],
      text: `${plain(trip.stations[at])} ${exactly(second)}, ${way} ${percent(trip.loads[stop])} full<br>${about}`,
    });
    const last = legs[n - 1];
    const goesOn = last?.trip === trip && last.stop === stop - 1 && last.ends[1] === from;
    if (goesOn && trip.arrivals[stop] === trip.departures[stop]) points.pop();
    else if (!goesOn) points.push({ x: null, y: null, text: "" });
    if (!goesOn && trip.arrivals[stop] < trip.departures[stop]) points.push(point(stop, from, trip.arrivals[stop], "is held and leaves"));
    points.push(point(stop, from, trip.departures[stop], "leaves"), point(stop + 1, to, trip.arrivals[stop + 1], "arrives"));
  });
  return {
    name: plain(kind.name),
    x: points.map((point) => point.x),
    y: points.map((point) => point.y),
    text: points.map((point) => point.text),
    mode: "lines",
    hoverinfo: "text",
    line: { color: kind.colour, width: kind.width ?? (kind.kind === "own" ? 1.2 : 2) },
  };
}

function drawCorridor(corridor) {
  const id = plotId(corridor);
  const from = HOUR * byId("hour").value;
  const legs = legsIn(corridor, from);
  const { kinds, kindOf } = COLOURINGS[byId("colour").value];
  const legsOf = (kind) => legs.filter(({ trip, stop }) => kindOf(trip, stop) === kind);
  const traces = kinds.map((kind) => trace(kind, legsOf(kind), corridor.km)).filter((one) => one.x.length);

  const stations = corridor.stations.map((name, n) => [name, corridor.km[n]]);
  const length = corridor.km.at(-1);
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

const plotId = (corridor) => `line-${DATA.corridors.indexOf(corridor)}`;
const chosenCorridors = () => (byId("corridor").value === EVERY_LINE ? lines : [DATA.corridors[byId("corridor").value]]);
const drawCorridors = () => chosenCorridors().forEach(drawCorridor);

function showCorridors() {
  for (const plot of byId("diagrams").querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
  const figure = (corridor) => el("figure", {}, el("h3", {}, corridor.name), el("div", { id: plotId(corridor), class: "plot" }));
  byId("diagrams").replaceChildren(...chosenCorridors().map(figure));
  drawCorridors();
}

byId("corridor").append(el("option", { value: EVERY_LINE }, "every line"), ...DATA.corridors.map(({ name }, value) => el("option", { value }, name)));
if (lines.length > 2) byId("corridor").value = DATA.fullestCorridor;
const firstHour = Math.floor(trips[0].start / HOUR);
const lastHour = Math.floor(trips.reduce((last, trip) => Math.max(last, trip.end), 0) / HOUR);
for (let hour = firstHour; hour <= lastHour; hour++) byId("hour").append(el("option", { value: hour }, clock(hour * HOUR)));
// In the first hour the line is still filling with trains.
byId("hour").value = Math.min(firstHour + 1, Math.floor(trips.at(-1).start / HOUR));
for (const id of ["hour", "direction", "colour"]) byId(id).addEventListener("change", drawCorridors);
byId("corridor").addEventListener("change", showCorridors);
showCorridors();

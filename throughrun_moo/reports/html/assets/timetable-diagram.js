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
/** Beyond the limit, each band reaches so much further, and is darker and thicker than the last. */
[[0.05, "#f4806a"], [0.15, "#e0301e"], [0.3, "#a50f15"], [0.6, "#67000d"], [Infinity, "#1a0004"]].forEach(([excess, colour], n, all) => {
  const least = percent(DATA.limit + (all[n - 1]?.[0] ?? 0));
  loadBands.push({ most: DATA.limit + excess, name: `over ${n ? "" : "the limit of "}${least}`, colour, width: 2.2 + 0.6 * n });
});
const fullestTrip = trips[DATA.fullest.trip];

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
    const last = legs[n - 1];
    const goesOn = last?.trip === trip && last.stop === stop - 1 && last.ends[1] === from;
    if (!goesOn) points.push([null, null], [trip.arrivals[stop], km[from]]);
    points.push([trip.departures[stop], km[from]], [trip.arrivals[stop + 1], km[to]]);
  });
  return {
    name: plain(kind.name),
    x: points.map(([second]) => second),
    y: points.map(([, position]) => position),
    mode: "lines",
    line: { color: kind.colour, width: kind.width ?? (kind.kind === "own" ? 1.2 : 2) },
  };
}

/** A cross wherever a train passes a station without stopping; or no trace, if none does. */
function passingMarks(legs, km) {
  const passing = legs.filter(({ trip, stop }) => trip.skips.includes(trip.stations[stop]));
  return passing.length ? [{
    name: "Passes without stopping",
    x: passing.map(({ trip, stop }) => trip.departures[stop]),
    y: passing.map(({ ends }) => km[ends[0]]),
    mode: "markers",
    marker: { symbol: "x-thin", size: 5, line: { color: INK, width: 1.3 } },
  }] : [];
}

/** A halo under the fullest train, and a label on its fullest section; where they are in view. */
function fullestMarks(legs, km, from) {
  const own = legs.filter(({ trip }) => trip === fullestTrip);
  const traces = own.length ? [trace({ name: "Fullest train", colour: "rgba(28, 36, 48, 0.22)", width: 10 }, own, km)] : [];
  const annotations = own.filter(({ stop }) => stop === DATA.fullest.stop).map(({ trip, stop, ends }) => ({
    x: trip.departures[stop],
    y: km[ends[0]],
    // Toward the middle of the hour, and across the train's own line.
    ax: trip.departures[stop] - from > HOUR / 2 ? -60 : 60,
    ay: (trip.departures[stop] - from > HOUR / 2) === (ends[0] < ends[1]) ? 30 : -30,
    text: `<b>Fullest, ${percent(trip.loads[stop])}</b>`,
    bgcolor: "#fff",
    bordercolor: INK,
    arrowcolor: INK,
    arrowwidth: 1.5,
  }));
  return { traces, annotations };
}

/** The legs that are drawn in each corridor. */
const legsShown = new Map();

function drawCorridor(corridor) {
  const id = plotId(corridor);
  const from = HOUR * byId("hour").value;
  const legs = legsIn(corridor, from);
  const { kinds, kindOf } = COLOURINGS[byId("colour").value];
  const legsOf = (kind) => legs.filter(({ trip, stop }) => kindOf(trip, stop) === kind);
  const traces = kinds.map((kind) => trace(kind, legsOf(kind), corridor.km)).filter((one) => one.x.length);
  const fullest = fullestMarks(legs, corridor.km, from);
  legsShown.set(corridor, legs);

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
  draw(id, [...fullest.traces, ...traces, ...passingMarks(legs, corridor.km)], {
    annotations: fullest.annotations,
    hovermode: false,
    dragmode: false,
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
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
  for (const plot of byId("diagrams").querySelectorAll(".js-plotly-plot")) setTimeout(() => Plotly.purge(plot)); // once it has settled
  const figure = (corridor) => el("figure", {}, el("h3", {}, corridor.name), el("div", { class: "pointable" }, el("div", { id: plotId(corridor), class: "plot" })));
  byId("diagrams").replaceChildren(...chosenCorridors().map(figure));
  drawCorridors();
  for (const corridor of chosenCorridors()) followPointer(byId(plotId(corridor)), { km: corridor.km, legs: () => legsShown.get(corridor) });
  const toward = (way) => distinct(chosenCorridors().map(({ stations }) => stations.at(stations[0] === stations.at(-1) ? [1, -2][way] : way - 1)));
  for (const way of [0, 1]) byId("direction").options[way + 1].replaceChildren(`toward ${toward(way).slice(0, 3).join(", ")}${toward(way).length > 3 ? "…" : ""}`);
}

byId("corridor").append(el("option", { value: EVERY_LINE }, "every line"), ...DATA.corridors.map(({ name }, value) => el("option", { value }, name)));
if (lines.length > 2) byId("corridor").value = DATA.fullest.corridor;
const firstHour = Math.floor(trips[0].start / HOUR);
const lastHour = Math.floor(trips.reduce((last, trip) => Math.max(last, trip.end), 0) / HOUR);
for (let hour = firstHour; hour <= lastHour; hour++) byId("hour").append(el("option", { value: hour }, clock(hour * HOUR)));
byId("hour").value = Math.floor(fullestTrip.departures[DATA.fullest.stop] / HOUR);
for (const id of ["hour", "direction", "colour"]) byId(id).addEventListener("change", drawCorridors);
byId("corridor").addEventListener("change", showCorridors);
onNewWidth(drawCorridors);
showCorridors();

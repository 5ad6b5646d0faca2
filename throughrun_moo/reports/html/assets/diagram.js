// The line diagram. It runs down the page, one landmark station a row, so that names never collide.
"use strict";

const ROW_HEIGHT = 52;

/** The ends of the lines, the turn-backs and the junction. A side is 0 for line A and 1 for B. */
function landmarks(setting, plan) {
  const turnbacks = [plan.from_station, plan.to_station];
  const arms = setting.lines.map((names, side) => {
    const hub = names.indexOf(setting.junction);
    return names.flatMap((name, n) => {
      const end = n === 0 || n === names.length - 1;
      const turns = name === turnbacks[side];
      if (n === hub || !(end || turns)) return [];
      const roles = [end && `end of ${setting.services[side]}`, turns && "through trains turn back"];
      const note = `${roles.filter(Boolean).join("; ")} · ${plural(Math.abs(n - hub), "stop")} out`;
      return [{ name, side, turns, note, before: n < hub }];
    });
  });
  return [
    ...[...arms[1], ...arms[0]].filter((stop) => stop.before),
    { name: setting.junction, side: null, note: "junction" },
    ...[...arms[1], ...arms[0]].filter((stop) => !stop.before),
  ];
}

function lineDiagram(setting, plan) {
  const stops = landmarks(setting, plan);
  const hub = stops.findIndex((stop) => stop.side === null);
  const y = (row) => (row + 0.5) * ROW_HEIGHT;
  // Lanes: each line's own service outside, and the through service beside it on the inside.
  const own = [14, 88];
  const through = [30, 72];
  const stroke = (d, service) =>
    el("svg:path", { d, fill: "none", stroke: setting.colours[service], "stroke-width": 6, "stroke-linejoin": "round" });
  const pill = (row, from, to) => el("svg:rect", {
    x: Math.min(from, to) - 7, y: y(row) - 7, width: Math.abs(to - from) + 14, height: 14, rx: 7,
    fill: "#fff", stroke: INK, "stroke-width": 2,
  });

  const tracks = own.map((x, side) => {
    const rows = stops.flatMap((stop, row) => (stop.side === side || row === hub ? [row] : []));
    return stroke(`M${x} ${y(rows[0])}V${y(rows.at(-1))}`, side);
  });
  const turns = [0, 1].map((side) => stops.findIndex((stop) => stop.turns && stop.side === side));
  if (plan.frequency_through) {
    const [a, b] = turns.map((row, side) => [
      `${through[side]} ${y(row)}`,
      `${through[side]} ${y(hub) + Math.sign(row - hub) * 28}`,
    ]);
    tracks.push(stroke(`M${a[0]}L${a[1]}L51 ${y(hub)}L${b[1]}L${b[0]}`, 2));
  }
  const marks = stops.map((stop, row) =>
    row === hub ? pill(row, ...own) : pill(row, own[stop.side], (stop.turns ? through : own)[stop.side]));
  return el("div", { class: "diagram" },
    el("svg:svg", { width: 104, height: stops.length * ROW_HEIGHT, role: "img", "aria-label": "Line diagram" }, tracks, marks),
    stops.map((stop) => el("div", { class: "stop" }, el("b", {}, stop.name), el("small", {}, stop.note))));
}

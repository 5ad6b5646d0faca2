// A timetable's trips and corridors, as its diagrams and its boards use them.
"use strict";

const HOUR = 3600;
const two = (number) => String(Math.floor(number)).padStart(2, "0");
const clock = (second) => `${two(second / HOUR)}:${two((second / 60) % 60)}`;
const exactly = (second) => `${clock(second)}:${two(second % 60)}`;

const trips = DATA.trips.map(([slot, start, name, train]) => {
  const { course, cars, holds, loads } = DATA.slots[slot];
  const { service, stations, sections, skips, seconds } = DATA.courses[course];
  let held = 0;
  const departures = seconds.map((second, stop) => start + second + (held += holds[stop]));
  const arrivals = departures.map((second, stop) => second - holds[stop]);
  return { service: DATA.services[service], stations, sections, skips, arrivals, departures, loads, start, end: arrivals.at(-1), cars, name, train };
});
const lines = DATA.corridors.filter((corridor) => corridor.isLine);
const stationNames = distinct(lines.flatMap((line) => line.stations));

/** Where a trip's section lies in a corridor: the positions of its two ends there. Null if it is not part of it. */
function endsIn(corridor, trip, stop) {
  const n = corridor.sections.indexOf(trip.sections[stop]);
  if (n < 0) return null;
  return corridor.stations[n] === trip.stations[stop] ? [n, n + 1] : [n + 1, n];
}

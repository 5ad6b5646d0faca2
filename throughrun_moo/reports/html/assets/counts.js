// The map of the counted sections, each in the colour of the model's error there.
"use strict";

const COUNTED_WIDTH = 5;
const UNCOUNTED = { colour: TRACK_GREY, width: 1.5, title: "Not counted" };

/** @param {CountedTrack} counts */
function countMap({ track, sections, bands, named }) {
  const note = "Where both directions were counted, the one that is off by more passengers shows.";
  return [mapKey([...bands, { words: UNCOUNTED.title, colour: UNCOUNTED.colour }], note), sectionMap(track, {
    title: "Map of the model's errors",
    section: (number) => (sections[number] ? { ...sections[number], width: COUNTED_WIDTH } : UNCOUNTED),
    station: (number) => (named.includes(number) ? { colour: INK, size: 0, rank: 2 } : null),
  })];
}

byId("count-map").append(...countMap(DATA.counts));
drawMaps();

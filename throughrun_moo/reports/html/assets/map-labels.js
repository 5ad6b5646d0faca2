// Names on the map. Each takes the first free place around its station, or is left out.
"use strict";

const CELL = 3;
const LABEL_HEIGHT = 11;
const LONGEST_LABEL = 28;
const SHORT_LABEL = 14;
/** Where a name may start from its station, as a share of its distance, and at what angle it then runs. */
const ways = (angle, ...outs) => outs.map((out) => ({ out, angle }));
const BESIDE = ways(0, [1, 0], [-1, 0], [1.7, 0], [-1.7, 0]);
const SLANTED = [...ways(-45, [0.3, -1], [-0.3, 1]), ...ways(45, [0.3, 1], [-0.3, -1])];
const OVER = ways(0, [0, -1], [0, 1]);
const AT_A_CORNER = ways(0, [0.8, -0.8], [0.8, 0.8], [-0.8, -0.8], [-0.8, 0.8]);

/** In the order in which to try them. A level name along level track could be any station's. */
function labelWays({ isOnLevelTrack, isBold, isAmongFew }) {
  if (!isOnLevelTrack) return [...BESIDE, ...(isBold ? AT_A_CORNER : []), ...SLANTED];
  if (isAmongFew) return [...BESIDE, ...OVER, ...SLANTED, ...AT_A_CORNER];
  return [...SLANTED, ...BESIDE, ...(isBold ? AT_A_CORNER : [])];
}

const MAP_FONT = getComputedStyle(document.body).fontFamily;
const ruler = document.createElement("canvas").getContext("2d");

/** The room that is left on a map. */
class MapRoom {
  constructor(width, height) {
    Object.assign(this, { width, height, columns: Math.ceil(width / CELL) + 1 });
    this.taken = new Uint8Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  /** The cells under a band from one point to another; -1 for each that is off the map. */
  cells(from, to, thickness) {
    const direction = unit(minus(to, from));
    const found = [];
    for (let along = 0; along <= lengthOf(minus(to, from)); along += CELL - 1) {
      for (let across = -thickness / 2; across <= thickness / 2; across += CELL - 1) {
        const [x, y] = moved(moved(from, direction, along), rightOf(direction), across);
        const isInside = x >= 0 && y >= 0 && x <= this.width && y <= this.height;
        found.push(isInside ? Math.floor(y / CELL) * this.columns + Math.floor(x / CELL) : -1);
      }
    }
    return found;
  }

  take(from, to, thickness) {
    for (const cell of this.cells(from, to, thickness)) this.taken[cell] = 1;
  }

  /** A text element for a name beside `point`, at least `distance` from it; or null. A major one is cut to fit. */
  label(station) {
    return this.labelOf(station, LONGEST_LABEL) ?? (station.isBold ? this.labelOf(station, SHORT_LABEL) : null);
  }

  labelOf(station, longest) {
    const { text, point, distance, isBold } = station;
    const letters = [...text];
    const shown = letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : text;
    ruler.font = `${isBold ? 700 : 400} ${LABEL_HEIGHT}px ${MAP_FONT}`;
    const { width } = ruler.measureText(shown);
    for (const { out, angle } of labelWays(station)) {
      const anchor = moved(point, out, distance + (out[1] ? LABEL_HEIGHT / 2 + 1 : 2));
      const direction = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
      const behind = (1 - Math.sign(out[0])) / 2; // of its width;
      const from = moved(anchor, direction, -behind * width);
      const to = moved(from, direction, width);
      if (this.cells(from, to, LABEL_HEIGHT - 2).some((cell) => this.taken[cell] !== 0)) continue;
      this.take(moved(from, direction, -2), moved(to, direction, 2), LABEL_HEIGHT);
      return el("svg:text", {
        transform: `translate(${from.map((part) => part.toFixed(1))}) rotate(${angle})`,
        class: isBold ? "major" : undefined,
      }, shown);
    }
    return null;
  }
}

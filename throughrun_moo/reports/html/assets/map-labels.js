// Names on the map. A name stands clearly nearer its own station than any other, or has a leader
// line to it. One that can have neither is left out.
"use strict";

const CELL = 3;
const FONT_SIZE = 11;
const LINE_HEIGHT = 12;
const LONGEST_LINE = 30;
/** Another station must be this many times as far from a name as its own, and some pixels more. */
const NEARER = { times: 1.25, plus: 4 };
/** Even with a leader line, a name keeps this far from other stations. */
const LEAST_CLEARANCE = 10;
const LEADER_LENGTHS = [12, 20, 30, 42, 58, 80, 110];
const LEADER_WAYS = Array.from({ length: 16 }, (_, n) => bearing(22.5 * n));
const [FREE, TRACK, LEADER, TEXT] = [0, 1, 2, 3];
/** What a leader line pays for each of those cells that it crosses, in pixels of its length. */
const CROSSING_COSTS = [0, 4, 40, Infinity];
const GRAZING = { distance: 7, cost: 40 };

/**
 * Where a name may start from its station, as a share of its distance, and at what angle it then runs.
 * @param {number} angle
 * @param {Point[]} outs
 */
const ways = (angle, ...outs) => outs.map((out) => ({ out, angle }));
const BESIDE = ways(0, [1, 0], [-1, 0]);
const SLANTED = [...ways(-45, [0.3, -1], [-0.3, 1]), ...ways(45, [0.3, 1], [-0.3, -1])];
const ROUND_ABOUT = ways(0, [0, -1], [0, 1], [0.8, -0.7], [0.8, 0.7], [-0.8, -0.7], [-0.8, 0.7]);

const MAP_FONT = getComputedStyle(document.body).fontFamily;
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
/** @param {string} line */
const textWidth = (line) => ruler.measureText(line.trimEnd()).width;

/**
 * @param {number} degrees
 * @returns {Point}
 */
function bearing(degrees) {
  return [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
}

/**
 * The ways to set a name: on one line, and on two and three where it has spaces or slashes to break at.
 * @param {string} text
 */
function settings(text) {
  const words = text.split(/(?<=[ /])/);
  /** @param {number} count */
  const inLines = (count) => {
    const lines = Array.from({ length: count }, () => "");
    let before = 0;
    for (const word of words) {
      lines[Math.floor((count * (before + word.length / 2)) / (text.length || 1))] += word;
      before += word.length;
    }
    return lines.filter(Boolean);
  };
  /** @param {string} line */
  const cut = (line) => ([...line].length > LONGEST_LINE ? `${[...line].slice(0, LONGEST_LINE - 1).join("")}…` : line);
  const found = [1, 2, 3].map(inLines).filter((lines, n) => lines.length === n + 1 && text.length > 10 * n);
  const whole = found.filter((lines) => lines.every((line) => line === cut(line)));
  return whole.length ? whole : found.slice(-1).map((lines) => lines.map(cut));
}

/**
 * @param {Band} band
 * @param {Point} point
 */
function distanceTo({ from, direction: [dx, dy], length, thickness }, point) {
  const [x, y] = minus(point, from);
  const along = x * dx + y * dy;
  return Math.hypot(Math.max(-along, along - length, 0), Math.max(Math.abs(y * dx - x * dy) - thickness / 2, 0));
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} thickness
 * @returns {Band}
 */
const bandBetween = (from, to, thickness) => ({ from, direction: unit(minus(to, from)), length: lengthOf(minus(to, from)), thickness });

/**
 * The band of some lines of text that lie on the `out` side of an anchor.
 * @param {string[]} lines
 * @param {Point} anchor
 * @param {{ out: Point, angle: number }} way
 * @returns {Band}
 */
function textBand(lines, anchor, { out, angle }) {
  const length = Math.max(...lines.map(textWidth));
  const thickness = LINE_HEIGHT * lines.length;
  const [across, down] = out.map((part) => (Math.abs(part) < 0.25 ? 0 : Math.sign(part)));
  const direction = bearing(angle);
  const middle = moved(anchor, [0, down], angle ? 2 : thickness / 2);
  return { from: moved(middle, direction, (length * (across - 1)) / 2), direction, length, thickness };
}

/** The room that is left on a map. */
class MapRoom {
  /**
   * @param {number} width
   * @param {number} height
   * @param {Point[]} stations All of them, named or not.
   */
  constructor(width, height, stations) {
    this.width = width;
    this.height = height;
    this.stations = stations;
    this.columns = Math.ceil(width / CELL) + 1;
    this.taken = new Uint8Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  /**
   * Does some cell under a band pass a test? A cell off the map has the number -1.
   * @param {Band} band
   * @param {(cell: number) => unknown} test
   */
  someCell({ from, direction: [dx, dy], length, thickness }, test) {
    for (let along = 0; along <= length; along += CELL - 1) {
      for (let across = -thickness / 2; across <= thickness / 2; across += CELL - 1) {
        const x = from[0] + dx * along - dy * across;
        const y = from[1] + dy * along + dx * across;
        const isInside = x >= 1 && y >= 1 && x < this.width - 2 && y < this.height - 1;
        if (test(isInside ? Math.floor(y / CELL) * this.columns + Math.floor(x / CELL) : -1)) return true;
      }
    }
    return false;
  }

  /**
   * @param {Band} band
   * @param {number} kind
   */
  take(band, kind = TRACK) {
    this.someCell(band, (cell) => {
      this.taken[cell] = Math.max(this.taken[cell], kind);
    });
  }

  /**
   * Is a band free, and at least this far from every station but a name's own?
   * @param {Band} band
   * @param {MapName} name
   * @param {number} clearance
   */
  fits(band, { point }, clearance) {
    const inner = { ...band, thickness: band.thickness - 2 };
    if (this.someCell(inner, (cell) => this.taken[cell] !== FREE)) return false;
    return this.stations.every((other) => other === point || distanceTo(band, other) >= clearance);
  }

  /**
   * A name as an element, where it finds room; or null.
   * @param {MapName} name
   */
  label(name) {
    ruler.font = `${name.isBold ? 700 : 400} ${FONT_SIZE}px ${MAP_FONT}`;
    const forms = name.forms ?? settings(name.text);
    const place = (name.forms ? null : this.placeBeside(name, forms)) ?? this.placeWithLeader(name, forms);
    if (!place) return null;
    const { lines, band, leader } = place;
    this.take({ ...band, from: moved(band.from, band.direction, -3), length: band.length + 6, thickness: band.thickness + 2 }, TEXT);
    if (leader) this.take(leader, LEADER);
    return labelElement(name, lines, band, leader);
  }

  /**
   * A level name along level track could be any station's, so there it is slanted if it can be.
   * @param {MapName} name
   * @param {string[][]} forms
   * @returns {NamePlace | null}
   */
  placeBeside(name, forms) {
    for (const lines of name.mostLeaderCost ? forms : forms.slice(0, 1)) {
      const slanted = lines.length === 1 && (name.prefersSlant || !name.isBold) ? SLANTED : [];
      for (const way of name.prefersSlant ? [...slanted, ...BESIDE, ...ROUND_ABOUT] : [...BESIDE, ...ROUND_ABOUT, ...slanted]) {
        const band = textBand(lines, moved(name.point, way.out, name.distance + 2), way);
        if (this.fits(band, name, NEARER.times * distanceTo(band, name.point) + NEARER.plus)) return { lines, band };
      }
    }
    return null;
  }

  /**
   * The place whose leader line is shortest and crosses least.
   * @param {MapName} name
   * @param {string[][]} forms
   * @returns {NamePlace | null}
   */
  placeWithLeader(name, forms) {
    let best = null;
    let least = name.mostLeaderCost;
    for (const length of LEADER_LENGTHS) {
      for (const out of length < least ? LEADER_WAYS : []) {
        const end = moved(name.point, out, name.distance + length);
        const bands = forms.map((lines) => ({ lines, band: textBand(lines, moved(end, out, 2), { out, angle: 0 }) }));
        const place = bands.find(({ band }) => this.fits(band, name, LEAST_CLEARANCE));
        const leader = bandBetween(name.point, end, 1);
        const cost = place ? length + this.leaderCost(leader, name) : Infinity;
        if (place && cost < least) [best, least] = [{ ...place, leader }, cost];
      }
    }
    return best;
  }

  /**
   * @param {Band} leader
   * @param {MapName} name
   */
  leaderCost(leader, { point, distance }) {
    const beyondOwnMark = { ...leader, from: moved(point, leader.direction, distance), length: leader.length - distance };
    let cost = GRAZING.cost * this.stations.filter((other) => other !== point && distanceTo(beyondOwnMark, other) < GRAZING.distance).length;
    this.someCell(beyondOwnMark, (cell) => {
      cost += CROSSING_COSTS[this.taken[cell] ?? TEXT];
    });
    return cost;
  }
}

/**
 * @param {MapName} name
 * @param {string[]} lines
 * @param {Band} band
 * @param {Band} [leader]
 */
function labelElement(name, lines, band, leader) {
  const degrees = Math.round((Math.atan2(band.direction[1], band.direction[0]) * 180) / Math.PI);
  // Lines of unequal length all reach the side that faces their station.
  const side = Math.round(2 * Math.min(Math.max((name.point[0] - band.from[0]) / band.length, 0), 1)) / 2;
  const spans = lines.map((line, n) =>
    el("svg:tspan", { x: (side * (band.length - textWidth(line))).toFixed(1), y: LINE_HEIGHT * (n - (lines.length - 1) / 2) }, line));
  const transform = `translate(${band.from.map((part) => part.toFixed(1))}) rotate(${degrees})`;
  const text = el("svg:text", { transform, class: name.isBold ? "major" : undefined }, spans);
  const line = leader && el("svg:polyline", { class: "leader", points: pointList([leader.from, moved(leader.from, leader.direction, leader.length)]) });
  return el("svg:g", { class: name.kind, "data-station": name.number }, line ?? null, text);
}

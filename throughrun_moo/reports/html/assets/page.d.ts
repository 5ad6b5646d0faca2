// For the type checker: what Python hands the checked scripts, and what they use of the others.

interface PageData {
  view: PackedView;
  counts: CountedTrack;
  rungs: Rung[];
  sideBySide: SideBySide;
  appraisal: Appraisal;
  standing: string;
  outcomes: Record<string, string>;
  slightGain: number;
  tolerance: number;
  isCutShort: boolean;
  hasSecondOpinion: boolean;
}
declare var DATA: PageData;
declare const Plotly: { Plots: { resize(plot: Element): void } };

type Point = number[];
type Child = Node | string | number | false | null | Child[];

// From common.js, words.js and tables.js.
declare const INK: string;
declare function el(tag: string, attributes?: Record<string, unknown>, ...children: Child[]): HTMLElement;
declare function byId(id: string): HTMLElement;
declare function onNewWidth(redraw: () => void): void;
declare function sum(values: number[]): number;
declare function fixed(value: number, digits: number): string;
declare function plural(count: number, noun: string): string;
declare function joined(parts: string[]): string;
declare function show(measure: Measure, value: number): string;
declare function figureTable(headings: string[], rows: Child[][], left?: number): HTMLElement;
declare function fitTables(root?: ParentNode): void;

// From map.js, map-lanes.js and track.js.
declare const TRACK_GREY: string;
declare function swatch(colour: string): HTMLElement;
declare function mapFrame(setting: object, plan: object, style: object, mostHeight?: () => number): HTMLElement;
declare function minus(one: Point, other: Point): Point;
declare function moved(point: Point, direction: Point, distance: number): Point;
declare function unit(vector: Point): Point;
declare function lengthOf(vector: Point): number;
declare function pointList(points: Point[]): string;
declare function drawMaps(root?: ParentNode): void;
declare function widthByFrequency(plans: Plan[]): unknown;
declare function servicesMap(setting: Setting, plan: Plan, laneWidth: unknown, mostHeight: () => number): Child;

// From plan-view.js and command.js.
declare class Comparison {
  constructor(others: Plan[], onChange: () => void);
  chosen: { title: string; plan: Plan }[];
}
declare function showPlans(view: PlanView, shown: { title: string; plan: Plan }[]): void;
declare function downloadButton(setting: Setting, plan: Plan): HTMLElement;

// From timetable-data.js and timetable-diagram.js.
declare function exactly(second: number): string;
declare function percent(load: number): string;

/** From packing.py. */
interface SteppedArray {
  step: number;
  differences: number[];
}

interface PackedRoute {
  name: string;
  kind: string;
  stations: number[];
  sections: number[];
  /** The stations that it passes without stopping. */
  skips: number[];
}

interface Measure {
  key: Figure;
  name: string;
  label: string;
}
type Figure = "fleet_trains" | "fleet_cars" | "journey_min" | "score";

interface PackedSetting {
  stations: string[];
  lines: { name: string; stations: number[] }[];
  trips: number;
  measures: Measure[];
  summaryMeasures: Measure[];
  objectives: string[];
  weights: number[];
  isByCost: boolean;
  baselineTitle: string;
  extrasNoun: string;
  mostExtras: number;
  fileStem: string;
}

/** From `track_data` in plan_data.py. */
interface Track {
  stations: string[];
  sections: number[][];
  lines: { stations: number[] }[];
}

/** A route, as a map needs it. */
interface Lane {
  stops: number[];
  sections: number[];
}

interface KeyItem {
  colour: string;
  words: string;
}

/** How a map draws a service or a section. */
interface Stroke {
  colour: string;
  width: number;
  title: string;
}

/** A station's own mark. The higher its `rank`, the sooner it is named. */
interface Dot {
  colour: string;
  size: number;
  note?: string;
  rank: number;
}

type SectionMeasure = "trains" | "passengers" | "loads";

/** From side_by_side.py. It has a figure for each section, and for each station, of its own track. */
interface OptionColumn extends Record<SectionMeasure, number[]> {
  title: string;
  track: number;
  services: { route: Lane; frequency: number; colour: string; label: string; isExtra: boolean }[];
  stationTrips: number[];
  stranded: number[];
}

interface SideBySide {
  /** Ids are the same on all of them. */
  tracks: (Track & { stationIds: string[]; sectionIds: number[]; sectionNames: string[] })[];
  columns: OptionColumn[];
  /** Under `m-n`, the minutes that column n saves on column m, by station. Null with other demand. */
  savings: Record<string, Record<string, number> | null>;
  minUnit: string;
}

/** From investments.py. Both lists are best first. */
interface Appraisal {
  track: Track;
  places: { station: number; kind: "link" | "turnback"; share: number; note: string; isNamed: boolean }[];
  plans: { title: string; gain: string; service: string; routes: (Lane & { name: string })[]; marks: Mark[] }[];
}

/** From counts.py. */
interface CountedTrack {
  track: Track;
  /** For each of the track's. */
  sections: ({ colour: string; title: string } | null)[];
  bands: KeyItem[];
  /** The stations at the ends of the worst sections. */
  named: number[];
}

/** From ladder.py: one for each of the view's plans. */
interface Rung {
  isRecommended: boolean;
  lead: string;
  /** How it was chosen. */
  basis: string;
  marks: Mark[];
}

/** A route that a change adds, gives up, or runs otherwise. */
interface Mark {
  kind: "new" | "more" | "less" | "gone";
  /** Of its service. */
  name: string;
  text: string;
  route: Lane;
}

/** From plan_data.py. Each list in `plans` has an item for every plan of all groups. */
interface PackedView {
  setting: PackedSetting;
  routes: PackedRoute[];
  /** By table and service. A very large front has no room for all of these, or of the `impacts`. */
  tables: (SteppedArray[] | null)[];
  records: Record<string, { count: number; columns: Record<string, unknown[]> }>;
  sentences: string[];
  /** Each is a service, as it is and as it would be. */
  changes: string[][];
  /** Tenths of a minute saved, by station. */
  impacts: (number[] | null)[];
  plans: {
    services: [route: number, frequency: number, cars: number, trains: number][][];
    overloads: [service: string, section: string[]][][];
    table: number[];
    /** Of the terms of its table. */
    weights: number[][];
    impact: number[];
    words: [changes: number[], fullestSection: number[], ...sentences: number[]][];
  };
}

interface Route extends Omit<PackedRoute, "stations"> {
  stations: string[];
  stops: number[];
  ends: string[];
  /** The line whose own service it is. */
  line: number | null;
}

interface Service {
  route: Route;
  frequency: number;
  cars: number;
  trains: number;
}

interface Plan extends Record<Figure, number> {
  number: number;
  services: Service[];
  extras: Service[];
}

interface PlanWords {
  changes: string[][];
  /** Its two stations, in the direction of travel. */
  fullestSection: number[];
  headline: string;
  fullest: string;
  impact: string;
  faults: string[];
}

interface Setting extends Omit<PackedSetting, "lines"> {
  wordsOf(plan: Plan): PlanWords;
}

interface PlanView {
  setting: Setting;
  baseline: Plan;
  /** Those that the scores are under. */
  weights: number[];
}

/** The best plans under a front's present weights and filters. */
interface Judgement {
  best: Plan;
  own?: Plan;
  withExtras?: Plan;
  isFiltered: boolean;
  /** The weights count an objective that the front is not on. */
  isOffFront: boolean;
  isProven: boolean;
}

interface Brief {
  setting?: Setting;
  /** The one to map, unless there is a `map`. */
  plan?: Plan;
  parts: Child;
  /** How it was chosen. */
  basis: string;
  mapTitle?: string;
  /** In place of that of its services. */
  map?: Child;
}

type Values = Record<string, string>;
type Control = HTMLInputElement | HTMLSelectElement;

/** Some of the view, as the address has it. */
interface AddressPart {
  names: string[];
  read(): Values;
  /** Could all that is asked be had? */
  restore(asked: Values): boolean;
}

/** A rectangle on the map, by the middle of its first side. */
interface Band {
  from: Point;
  direction: Point;
  length: number;
  thickness: number;
}

interface MapName {
  /** The class of its element. */
  kind: string;
  /** Of its station, if it is a station's. */
  number?: number;
  text: string;
  /** The ways to set it in lines, for one that always has a leader line. */
  forms?: string[][];
  point: Point;
  /** The least from that. */
  distance: number;
  isBold: boolean;
  /** What a leader line to it may cost. With 0 it has none, and only one line of text. */
  mostLeaderCost: number;
  prefersSlant?: boolean;
}

interface NamePlace {
  lines: string[];
  band: Band;
  leader?: Band;
}

interface Trip {
  service: { name: string };
  stations: string[];
  /** Those of them that it passes without stopping. */
  skips: string[];
  arrivals: number[];
  departures: number[];
  loads: number[];
  cars: number;
  name: string;
  train: string;
}

/** One section of a trip, with the positions of its ends in a corridor. */
interface Leg {
  trip: Trip;
  stop: number;
  ends: number[];
}

interface Diagram {
  km: number[];
  legs(): Leg[];
}

interface PlotAxis {
  _offset: number;
  _length: number;
  l2p(value: number): number;
}

interface PlotElement extends HTMLElement {
  _fullLayout: { xaxis: PlotAxis; yaxis: PlotAxis };
}

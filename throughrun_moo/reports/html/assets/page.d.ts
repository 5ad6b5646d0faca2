// For the type checker: what Python hands the checked scripts, and what they use of the others.

type PageData = Record<string, unknown>;
declare var DATA: PageData;

/** From common.js. */
declare function sum(values: number[]): number;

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
}

/** From plan_data.py. Each list in `plans` has an item for every plan of all groups. */
interface PackedView {
  setting: { stations: string[]; lines: { name: string; stations: number[] }[] };
  routes: PackedRoute[];
  /** By table and service. */
  tables: SteppedArray[][];
  records: Record<string, { count: number; columns: Record<string, unknown[]> }>;
  plans: {
    services: [route: number, frequency: number, cars: number, trains: number][][];
    violations: [message: string, service?: string, section?: string[]][][];
    table: number[];
    /** Of the terms of its table. */
    weights: number[][];
    impact: number[][];
  };
}

interface Route extends Omit<PackedRoute, "stations"> {
  stations: string[];
  stops: number[];
  ends: string[];
  /** The line whose own service it is. */
  line: number | null;
}

interface Plan {
  number: number;
  services: { route: Route; frequency: number; cars: number; trains: number }[];
}

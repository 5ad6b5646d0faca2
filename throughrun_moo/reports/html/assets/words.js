// Figures and lists in words.
"use strict";

const inUnits = (measure, value) => (measure.unit === "%" ? 100 * value : value);
const show = (measure, value) => fixed(inUnits(measure, value), measure.digits);
const joined = (parts, beforeLast = " and ") => [parts.slice(0, -1).join(", "), parts.at(-1)].filter(Boolean).join(beforeLast);

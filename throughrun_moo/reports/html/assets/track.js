// A plan as each line sees it: what runs on its sections, and how full.
"use strict";

function serviceColour(setting, plan, service) {
  if (service.route.line !== null) return setting.lines[service.route.line].colour;
  return setting.extraColours[plan.extras.indexOf(service) % setting.extraColours.length];
}

const hasExpress = (plan) => plan.services.some(({ route }) => route.skips.length);
const swatch = (colour) => el("span", { class: "swatch", style: `background:${colour}` });
const serviceKey = (setting, plan) =>
  plan.services.map((service) => el("span", {}, swatch(serviceColour(setting, plan, service)), service.route.label));

/**
 * [line][step] lists the {service, colour, loads} on each section of each line, with the line's
 * own service first. `loads` holds the load factor in the line's listed direction, and back.
 */
function servicesByLine(setting, plan) {
  const factors = setting.loadFactors(plan);
  const bySection = new Map();
  plan.services.forEach((service, n) => service.route.sections.forEach((section, step) => {
    const start = service.route.stations[step];
    const loads = factors[n].map((way) => way[step]);
    bySection.set(section, [...bySection.get(section) ?? [], { service, start, loads }]);
  }));
  return setting.lines.map((line, n) => line.sections.map((section, step) => (bySection.get(section) ?? [])
    .map(({ service, start, loads }) => ({
      service,
      colour: serviceColour(setting, plan, service),
      loads: start === line.stations[step] ? loads : [...loads].reverse(),
    }))
    .sort((x, y) => (y.service === plan.own[n]) - (x.service === plan.own[n]))));
}

/**
 * The stations of a line at which something happens: it ends, it meets another line, or a service
 * joins it, leaves it or skips it. Each has the services on the section `above` it and `below` it.
 *
 * `running` is the line's part of `servicesByLine`.
 */
function landmarks(setting, line, running) {
  const last = line.sections.length;
  const stepAt = (step) => (line.isRing ? (step + last) % last : step);
  return line.stations.flatMap((name, position) => {
    const steps = [position - 1, position].map(stepAt);
    const [above, below] = steps.map((step) => (running[step] ?? []).map(({ service }) => service));
    const changing = [...above, ...below].filter((service) => above.includes(service) !== below.includes(service));
    const isAlongside = (other) => steps.every((step) => other.sections.includes(line.sections[step]));
    const meeting = setting.lines.filter((other) => other !== line && other.stations.includes(name) && !isAlongside(other));
    const isEnd = position === 0 || position === last;
    const passing = distinct([...above, ...below]).filter(({ route }) => route.skips.includes(line.stops[position]));
    return isEnd || changing.length || meeting.length || passing.length ? [{ name, position, above, below, changing, meeting, passing }] : [];
  });
}

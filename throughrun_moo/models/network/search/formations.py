"""Chooses train lengths for plans whose passengers are assigned, in compiled loops.

With the passengers fixed, each service's cars m enter the objectives only through sums:

    S = Σ car_km m      W = Σ trains m      P = Σ place_km m      Q = Σ squares / m
    U = Q / P − passenger_km² / P²

`scoring.py` has the same formulas for whole arrays, and gives the figures that are reported.
"""

from typing import NamedTuple

import numpy as np

from throughrun_moo.compiled.compiling import compiled, compiled_part
from throughrun_moo.domain.types import Floats, Ints

FORMATION_KEYS = ("imbalance", "car_km", "fleet_cars")
"""The objectives that depend on train lengths, in the order of an aim's factors."""
_CLEARLY = 1e-8  # lower by this share. Closer calls are left to `ranking.py`.


class Terms(NamedTuple):
    """The parts of those sums, for trains of one car. The first axes are (plan, service)."""

    car_km: Floats
    trains: Floats
    place_km: Floats
    squares: Floats
    squared_passenger_km: Floats
    """(plan): the square of each direction's passenger-km, added up."""
    options: Ints
    """(plan, service, option): the formations that carry its load, from the shortest."""
    counts: Ints
    """How many options each has, which is at least one."""
    needed_cars: Floats
    """(plan, service, value): to keep the load limit. It is empty unless values are excused."""


class ChosenCars(NamedTuple):
    """Room for the answers."""

    cars: Ints
    """(choice, service). Those of a plan stand together, and the plans in their order."""
    counts: Ints
    """For each plan, how many choices it has: at least one, or 0 if the room ran out before it."""


@compiled
def choose_formations(
    terms: Terms, aims: Floats, max_fleet: float, excused: int, most_tried: int, choices: ChosenCars
) -> None:
    """Keep each plan's formations that no others beat in every aim.

    A plan for which all break the fleet's cap, or miss too many values, gets its shortest options.

    Args:
        terms: Of the plans.
        aims: (aim, 3): what is to be low, as factors of U, S and W. Without any, all are kept.
        max_fleet: The cap on W.
        excused: How many values a plan may miss.
        most_tried: A plan with more combinations than this tries only a few of them.
        choices: Takes the results. `cars` needs room for `most_tried`, and for a plan's options.
    """
    services = terms.counts.shape[1]
    most_kept = most_tried + terms.options.shape[2] * services
    values = np.empty((most_kept + 1, len(aims)))
    picks = np.empty(services, np.int64)
    first = 0
    for plan in range(len(terms.counts)):
        if first + most_kept > len(choices.cars):
            return
        combinations = 1.0
        for service in range(services):
            picks[service] = 0
            combinations *= terms.counts[plan, service]
        kept = 0
        has_more = True
        while has_more:
            fleet = _measure(terms, plan, picks, aims, values, kept)
            may_run = fleet <= max_fleet and _missed(terms, plan, picks) <= excused
            if may_run and not _is_beaten(values, kept):
                for service in range(services):
                    cars = terms.options[plan, service, picks[service]]
                    choices.cars[first + kept, service] = cars
                kept = _drop_beaten(values, kept, choices.cars, first)
            if combinations <= most_tried:
                has_more = _next_combination(terms, plan, picks)
            else:
                has_more = _lengthen_one(terms, plan, picks, aims, values, kept)
        if kept == 0:
            for service in range(services):
                choices.cars[first, service] = terms.options[plan, service, 0]
            kept = 1
        choices.counts[plan] = kept
        first += kept


@compiled_part
def _measure(terms: Terms, plan: int, picks: Ints, aims: Floats, values: Floats, row: int) -> float:
    """Write the aims of a plan with some of its options into one row of `values`. Returns W."""
    car_km = fleet = place_km = squares = 0.0
    for service in range(len(picks)):
        cars = terms.options[plan, service, picks[service]]
        if cars:
            car_km += terms.car_km[plan, service] * cars
            fleet += terms.trains[plan, service] * cars
            place_km += terms.place_km[plan, service] * cars
            squares += terms.squares[plan, service] / cars
    imbalance = (squares - terms.squared_passenger_km[plan] / place_km) / place_km
    imbalance = imbalance if imbalance > 0 else 0.0
    for aim in range(len(aims)):
        values[row, aim] = aims[aim, 0] * imbalance + aims[aim, 1] * car_km + aims[aim, 2] * fleet
    return fleet


@compiled_part
def _missed(terms: Terms, plan: int, picks: Ints) -> int:
    """On how many values some service of a plan is over the load limit, with these options."""
    missed = 0
    for value in range(terms.needed_cars.shape[2]):
        for service in range(len(picks)):
            cars = terms.options[plan, service, picks[service]]
            if cars < terms.needed_cars[plan, service, value]:
                missed += 1
                break
    return missed


@compiled_part
def _is_beaten(values: Floats, newest: int) -> bool:
    """Whether an earlier row of `values` beats the newest."""
    old = 0
    while old < newest and not _beats(values, old, newest):
        old += 1
    return old < newest


@compiled_part
def _drop_beaten(values: Floats, newest: int, cars: Ints, first: int) -> int:
    """Drop the rows that the newest beats, and their `cars` from `first` on. How many are left?"""
    left = 0
    for row in range(newest + 1):
        if row == newest or not _beats(values, newest, row):
            for aim in range(values.shape[1]):
                values[left, aim] = values[row, aim]
            for service in range(cars.shape[1]):
                cars[first + left, service] = cars[first + row, service]
            left += 1
    return left


@compiled_part
def _beats(values: Floats, one: int, other: int) -> bool:
    """With one aim, a tie counts too, so that only one choice is left."""
    is_lower: bool = values.shape[1] == 1
    for aim in range(values.shape[1]):
        if values[one, aim] > values[other, aim]:
            return False
        is_lower |= values[one, aim] < values[other, aim] * (1 - _CLEARLY)
    return is_lower


@compiled_part
def _next_combination(terms: Terms, plan: int, picks: Ints) -> bool:
    """Count `picks` up, as an odometer does. False after the last."""
    for service in range(len(picks) - 1, -1, -1):
        picks[service] += 1
        if picks[service] < terms.counts[plan, service]:
            return True
        picks[service] = 0
    return False


@compiled_part
def _lengthen_one(
    terms: Terms, plan: int, picks: Ints, aims: Floats, values: Floats, spare: int
) -> bool:
    """Give the next formation to the service for which the aims add up lowest, if any has one."""
    best = -1
    lowest = np.inf
    for service in range(len(picks)):
        if picks[service] + 1 < terms.counts[plan, service]:
            picks[service] += 1
            _measure(terms, plan, picks, aims, values, spare)
            picks[service] -= 1
            summed = 0.0
            for aim in range(len(aims)):
                summed += values[spare, aim]
            if summed < lowest:
                best = service
                lowest = summed
    if best >= 0:
        picks[best] += 1
    return best >= 0

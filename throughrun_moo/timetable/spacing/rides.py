"""Gathers the trips that any timetable treats alike, so that they are sent along it together.

A *catch* is a way to find the next train: from the street, or from the trains of one run, to the
first of some *options*. Stations along which the same trains keep the same gaps have one catch.
A *stage* holds the trips that have made the same catches so far. It has a *ride* for each option.

A timetable gives each train a share of each ride. A ride's *profile* is the trips an hour that
would be aboard on each section if its share were 1. So a train's load is Σ share × profile.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.scoring.strategies import ARRIVED, Strategies
from throughrun_moo.timetable.hour import RunParts
from throughrun_moo.timetable.spacing.kernel.arrays import NONE


class Option(NamedTuple):
    """One run that a catch may end in."""

    part: int
    offset_s: int
    """Added to the feeding train's time, this gives the earliest time that can be caught."""
    walk_s: int


class Catch(NamedTuple):
    """A way to find the next train."""

    feeder: int
    """The part whose trains bring the riders, or `NONE` if they come evenly from the street."""
    options: tuple[Option, ...]
    stays: bool = False
    """The riders stay on their train, round a ring."""
    early_option: int = NONE
    """One that riders change to early. A last ride of the stage then takes them off the feeder."""
    spared: tuple[int, int] = (0, 0)
    """The feeder's stops, between which they are no longer on it."""

    @property
    def parts(self) -> list[int]:
        """Of each ride of a stage."""
        parts = [option.part for option in self.options]
        if self.early_option != NONE:
            parts.append(self.feeder)
        return parts


class Rides(NamedTuple):
    """All the trips of one plan. A stage comes after that of the ride which feeds it."""

    catches: list[Catch]
    stage_feeders: Ints
    """For each stage, the ride that brings its trips, or `NONE`."""
    stage_catches: Ints
    stage_trips: Floats
    """For each stage, the trips an hour that it holds if its feeder's share is 1."""
    first_ride: Ints
    """For each stage, and one more."""
    runs: Ints
    """For each ride."""
    profiles: Floats
    """(ride, section of its run)."""


class _Boarding(NamedTuple):
    """Of one run from one wait, as in `Move`."""

    run: int
    board: int
    early: int
    stays: bool


def gather(strategies: Strategies, parts: RunParts) -> Rides:
    """Follow every trip to its destination, one train in each round."""
    finder = _CatchFinder(strategies.moves, parts)
    moves = finder.moves_with_catches()
    waits = np.flatnonzero(strategies.starting)
    catches = finder.from_street(waits)
    trips = strategies.starting[waits]
    waiting = pd.DataFrame({"feeder": NONE, "catch": catches, "wait": waits, "trips": trips})
    ride_counts = np.array([len(catch.parts) for catch in finder.catches], dtype=np.int64)

    stages: list[pd.DataFrame] = []
    ridden = []
    rides = 0
    while len(waiting) or not stages:
        by_stage = waiting.groupby(["feeder", "catch"])
        new = by_stage.trips.sum().reset_index()
        first_ride = rides + np.cumsum([0, *ride_counts[new.catch]])
        rides = first_ride[-1]
        stages.append(new)

        riding = waiting.assign(ride=first_ride[by_stage.ngroup()]).merge(moves, on="wait")
        riding["ride"] += riding.option
        riding["trips"] *= riding.share
        ridden.append(riding[["ride", "board", "early", "alight", "trips"]])

        changing = riding[riding.onward != ARRIVED]
        waiting = changing.groupby(["ride", "next_catch", "onward"]).trips.sum().reset_index()
        waiting.columns = pd.Index(["feeder", "catch", "wait", "trips"])
    return _rides(list(finder.catches), pd.concat(stages), pd.concat(ridden), parts)


def _rides(
    catches: list[Catch], stages: pd.DataFrame, ridden: pd.DataFrame, parts: RunParts
) -> Rides:
    used, stage_catches = np.unique(stages.catch.to_numpy(np.int64), return_inverse=True)
    of_stages = [catches[number] for number in stages.catch]
    first_ride = np.cumsum([0, *(len(catch.parts) for catch in of_stages)])
    stops = max(len(course.stations) for course in parts.courses)
    steps = np.zeros((first_ride[-1], stops))  # those who get on, less those who get off
    np.add.at(steps, (ridden.ride, ridden.board - ridden.early), ridden.trips)
    np.subtract.at(steps, (ridden.ride, ridden.alight), ridden.trips)
    for catch, next_ride, trips in zip(of_stages, first_ride[1:], stages.trips, strict=True):
        if catch.early_option != NONE:
            steps[next_ride - 1, list(catch.spared)] = -trips, trips
    return Rides(
        catches=[catches[number] for number in used],
        stage_feeders=stages.feeder.to_numpy(np.int64),
        stage_catches=stage_catches,
        stage_trips=stages.trips.to_numpy(float),
        first_ride=first_ride,
        runs=parts.runs[[part for catch in of_stages for part in catch.parts]],
        profiles=steps.cumsum(axis=1)[:, :-1],
    )


class _CatchFinder:
    """Numbers the different catches that lead into the waits of some moves."""

    def __init__(self, moves: pd.DataFrame, parts: RunParts) -> None:
        self._parts = parts
        option = moves.groupby("wait").run.rank("dense").astype(int) - 1
        self._moves = moves.assign(option=option)
        self.catches: dict[Catch, int] = {}

        options = self._moves.drop_duplicates(["wait", "run"]).sort_values(["wait", "run"])
        by_wait: dict[int, list[_Boarding]] = {}
        for wait, *boarding in options[["wait", *_Boarding._fields]].to_numpy(np.int64).tolist():
            by_wait.setdefault(wait, []).append(_Boarding(*boarding))
        numbers: dict[tuple[_Boarding, ...], int] = {}
        self._set_of: dict[int, int] = {}
        for wait, boardings in by_wait.items():
            self._set_of[wait] = numbers.setdefault(tuple(boardings), len(numbers))
        self._sets = list(numbers)
        """The different attractive sets."""

    def moves_with_catches(self) -> pd.DataFrame:
        """The moves, each with the number of its `option`, and of any `next_catch`."""
        moves = self._moves.assign(next_set=self._moves.onward.map(self._set_of))
        keys = ["run", "alight", "walk_s", "next_set"]
        changes = moves[keys].dropna().drop_duplicates()
        found = [self._from_train(*key) for key in changes.to_numpy(np.int64).tolist()]
        moves = moves.merge(changes.assign(next_catch=found), how="left", on=keys)
        return moves.assign(next_catch=moves.next_catch.fillna(NONE).astype(int))

    def from_street(self, waits: Ints) -> Ints:
        """The catch of those who begin their trips with each of some waits."""
        sets, positions = np.unique([self._set_of[n] for n in waits.tolist()], return_inverse=True)
        found = []
        for number in sets.tolist():
            boardings = self._sets[number]
            first = boardings[0]
            first_s = self._parts.courses[first.run].seconds[first.board]
            options = tuple(self._option(one, first_s, 0) for one in boardings)
            found.append(self._number(Catch(NONE, options)))
        return np.array(found, dtype=np.int64)[positions]

    def _from_train(self, run: int, alight: int, walk_s: int, next_set: int) -> int:
        boardings = self._sets[next_set]
        arrival_s = self._parts.courses[run].seconds[alight]
        options = tuple(
            self._option(one, arrival_s, 0 if one.early else walk_s) for one in boardings
        )
        catch = Catch(self._parts.leaving(run, alight - 1), options, bool(boardings[0].stays))
        for number, one in enumerate(boardings):
            if one.early:
                catch = catch._replace(early_option=number, spared=(alight - one.early, alight))
        return self._number(catch)

    def _option(self, boarding: _Boarding, arrival_s: int, walk_s: int) -> Option:
        leaves_s = self._parts.courses[boarding.run].seconds[boarding.board]
        part = self._parts.leaving(boarding.run, boarding.board)
        return Option(part, arrival_s + walk_s - leaves_s, walk_s)

    def _number(self, catch: Catch) -> int:
        return self.catches.setdefault(catch, len(self.catches))

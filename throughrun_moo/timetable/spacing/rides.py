"""Gathers the trips that any timetable treats alike, so that they are sent along it together.

A *catch* is a way to find the next train: from the street, or from the trains of one run, to the
first of some *options*. Stations along which the same trains keep the same gaps have one catch.
A *stage* holds the trips that have made the same catches so far. It has a *ride* for each option.

A timetable gives each train a share of each ride. A ride's *profile* is the trips an hour that
would be aboard on each section if its share were 1. So a train's load is Σ share × profile.

Where many services overlap, stages multiply with every change of train. Once there would be too
many, the trips that are still under way are *pooled* by the wait that they are in, whatever they
caught before. The stages into one wait then share its rides, whose shares are trips an hour.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.scoring.strategies import ARRIVED, Strategies
from throughrun_moo.timetable.hour import RunParts
from throughrun_moo.timetable.spacing.kernel.arrays import NONE

_FEW_RIDES = 20_000
_FEW_ROWS = 500_000
"""So many take little room, even where pooling would give fewer."""
_RIDDEN = ["ride", "board", "early", "alight", "trips"]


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
    stage_weights: Floats
    """For each stage, what its feeder's shares count for in its own: 1, or its trips if pooled."""
    first_ride: Ints
    """For each stage."""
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
    """Follow every trip to its destination, one train in each round, or else pool the rest.

    Either way, the rides are at most about twice the moves.
    """
    finder = _CatchFinder(strategies.moves, parts)
    moves = finder.moves_with_catches()
    waits = np.flatnonzero(strategies.starting)
    catches = finder.from_street(waits)
    trips = strategies.starting[waits]
    waiting = pd.DataFrame({"feeder": NONE, "catch": catches, "wait": waits, "trips": trips})
    ride_counts = np.array([len(catch.parts) for catch in finder.catches], dtype=np.int64)
    move_counts = np.bincount(moves.wait)
    may_pool = not moves.early.any()  # who changes early has a ride on the feeder too

    stages: list[pd.DataFrame] = []
    ridden = []
    rides = rows = 0
    while len(waiting) or not stages:
        by_stage = waiting.groupby(["feeder", "catch"])
        new = by_stage.trips.sum().reset_index()
        first_ride = rides + np.cumsum([0, *ride_counts[new.catch]])
        rows += move_counts[waiting.wait].sum()
        if stages and may_pool and _is_too_many(first_ride[-1], rows, moves):
            new, riding = _pooled(waiting, moves, rides)
            stages.append(new)
            ridden.append(riding[_RIDDEN])
            break
        rides = first_ride[-1]
        stages.append(new.assign(weight=1.0, first_ride=first_ride[:-1]))

        riding = _riding(waiting.assign(ride=first_ride[by_stage.ngroup()]), moves)
        ridden.append(riding[_RIDDEN])
        waiting = _changing(riding)
    return _rides(list(finder.catches), pd.concat(stages), pd.concat(ridden), parts)


def _is_too_many(rides: int, rows: int, moves: pd.DataFrame) -> bool:
    """Pooling takes no more rides than there are moves, and a row for each."""
    return rides > max(len(moves), _FEW_RIDES) or rows > max(2 * len(moves), _FEW_ROWS)


def _riding(waiting: pd.DataFrame, moves: pd.DataFrame) -> pd.DataFrame:
    """The moves of the `trips` in some waits, each of which has the number of its first `ride`."""
    riding = waiting.merge(moves, on="wait")
    riding["ride"] += riding.option
    riding["trips"] *= riding.share
    return riding


def _changing(riding: pd.DataFrame) -> pd.DataFrame:
    """Those who have not arrived, by the ride that brings them and the wait that they join."""
    onward = riding[riding.onward != ARRIVED]
    waiting = onward.groupby(["ride", "next_catch", "onward"]).trips.sum().reset_index()
    waiting.columns = pd.Index(["feeder", "catch", "wait", "trips"])
    return waiting


def _pooled(
    waiting: pd.DataFrame, moves: pd.DataFrame, first_ride: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The stages and the moves that take some trips to their ends, with rides for each wait.

    Args:
        waiting: The trips, as `_changing` gives them.
        moves: Of all waits.
        first_ride: The number for the first new ride.
    """
    depths = _depths(waiting.wait.to_numpy(), moves)
    ride_counts = moves[depths[moves.wait] > 0].groupby("wait").option.max() + 1
    firsts = first_ride + ride_counts.cumsum() - ride_counts
    riding = _riding(firsts.rename("ride").reset_index().assign(trips=1.0), moves)
    stages = pd.concat([waiting, _changing(riding)])
    stages = stages.iloc[np.argsort(depths[stages.wait], kind="stable")]
    return stages.assign(weight=stages.trips, first_ride=firsts[stages.wait].to_numpy()), riding


def _depths(starts: Ints, moves: pd.DataFrame) -> Ints:
    """For each wait, the most waits on a way to it from some starts; or 0, where there is none."""
    steps = moves[moves.onward != ARRIVED]
    before = steps.wait.to_numpy()
    after = steps.onward.to_numpy()
    depths = np.zeros(moves.wait.max() + 1, dtype=np.int64)
    reached = starts
    depth = 1
    while len(reached):
        depths[reached] = depth
        reached = after[depths[before] == depth]
        depth += 1
    return depths


def _rides(
    catches: list[Catch], stages: pd.DataFrame, ridden: pd.DataFrame, parts: RunParts
) -> Rides:
    used, stage_catches = np.unique(stages.catch.to_numpy(np.int64), return_inverse=True)
    owners = stages.drop_duplicates("first_ride").sort_values("first_ride")
    of_owners = [catches[number] for number in owners.catch]
    runs = parts.runs[[part for catch in of_owners for part in catch.parts]]
    stops = max(len(course.stations) for course in parts.courses)
    steps = np.zeros((len(runs), stops))  # those who get on, less those who get off
    np.add.at(steps, (ridden.ride, ridden.board - ridden.early), ridden.trips)
    np.subtract.at(steps, (ridden.ride, ridden.alight), ridden.trips)
    for catch, first_ride, trips in zip(of_owners, owners.first_ride, owners.trips, strict=True):
        if catch.early_option != NONE:
            steps[first_ride + len(catch.options), list(catch.spared)] = -trips, trips
    return Rides(
        catches=[catches[number] for number in used],
        stage_feeders=stages.feeder.to_numpy(np.int64),
        stage_catches=stage_catches,
        stage_trips=stages.trips.to_numpy(float),
        stage_weights=stages.weight.to_numpy(float),
        first_ride=stages.first_ride.to_numpy(np.int64),
        runs=runs,
        profiles=np.cumsum(steps, axis=1, out=steps)[:, :-1],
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

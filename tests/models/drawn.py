"""Networks that are small enough to work by hand."""

import numpy as np

from throughrun_moo import Demand, Line, Network, Operation, Scenario, Service, Station
from throughrun_moo.models.model import model_for


def line(name, stations, km=3, caps=None, **more):
    """As in `line("Red", "W H* E")`, where a star marks a turn-back. 3 km take 5 minutes.

    Args:
        name: The line's.
        stations: Their names, with spaces between.
        km: The length of every section, or of each.
        caps: The `max_turnbacks` of some stations.
        more: Other arguments of `Line`.
    """
    words = stations.split()
    positions = np.cumsum([0, *np.broadcast_to(km, len(words) - 1)]).tolist()
    listed = []
    for word, position in zip(words, positions, strict=True):
        station = word.rstrip("*")
        most = (caps or {}).get(station)
        listed.append(Station(station, position, word != station, max_turnbacks=most))
    return Line(name, listed, **more)


def evaluator(track, trips, links=None, baseline=None, **operation):
    """Of some lines and their trips, given as `{"W E": 60}`. A car holds 100."""
    network = Network(track, links)
    matrix = np.zeros((len(network.names),) * 2)
    for ends, count in trips.items():
        origin, destination = map(network.numbers.get, ends.split())
        matrix[origin, destination] = count
    settings = {"min_frequency": 2, "max_frequency": 12, "car_capacity": 100, "formations": (1, 2)}
    rules = Operation(**settings | operation)
    scenario = Scenario("Drawn", network, Demand(matrix), rules, baseline, model="network")
    return model_for(scenario).evaluator(scenario)


def own(**frequencies):
    """Lines' own services, with trains of one car."""
    return [Service(name, frequency, 1) for name, frequency in frequencies.items()]


def riders(model, services):
    """For each service, those who ride along its route and then those who ride back."""
    found = model.evaluate(services)
    return [loads.passengers.round(6).tolist() for loads in model.loads(found)]

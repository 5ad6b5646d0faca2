"""A network whose every plan can be thought through."""

import numpy as np

from throughrun_moo import Demand, Extra, Line, Network, Operation, Scenario, Station


def one_line(busy=3000, stations="ABCD", **operation):
    """Stations 6 km apart. `busy` ride from B to C, and 200 each way from end to end."""
    line = Line("Only", [Station(name, 6 * n, True) for n, name in enumerate(stations)])
    network = Network([line])
    trips = np.zeros((len(network.names),) * 2)
    trips[0, -1] = trips[-1, 0] = 200
    trips[1, 2] = busy
    settings = {"min_frequency": 2, "max_frequency": 8, "formations": (2, 4), "car_capacity": 100}
    operation = Operation(**settings | operation)
    return Scenario("One line", network, Demand(trips), operation, extra=Extra(most=1))

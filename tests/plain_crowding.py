"""A second, deliberately naive equilibrium under crowding, on top of the plain network model.

It shifts trips from the worst loading in use to the best, one pair at a time.
"""

import numpy as np

from tests.plain_network import PlainPlan, leg_minutes
from tests.plain_track import PlainTrack


class PlainCrowding:
    """One plan. A *loading* is the riders on each of its `legs`, and then all other minutes."""

    def __init__(self, scenario, services):
        self.track = track = PlainTrack(scenario)
        self.services = services
        plan = PlainPlan(track, services)
        self.quickest_h = plan.minutes["quickest"] / 60
        self.legs = []
        sizes = []
        for service, (stations, sections) in plan.routes.items():
            seats = service.frequency * service.cars * self.seats(service, sections)
            for starts in (stations[:-1], stations[1:]):
                for section, start in zip(sections, starts, strict=True):
                    self.legs.append((service.name, section, start))
                    minutes = leg_minutes(track, service, section, start)
                    sizes.append((minutes, seats, plan.places(service)))
        self.minutes, self.seats_offered, self.places = np.transpose(sizes)

    def seats(self, service, sections):
        track = self.track
        lines = [line for section in sections for line in track.listed_by[section]]
        if service.name in track.lines:
            lines = [track.lines[service.name]]
        numbers = map(track.scenario.network.lines.index, lines)
        own = (track.scenario.operation.overrides(number).seats for number in numbers)
        return min(track.scenario.crowding.seats if seats is None else seats for seats in own)

    def felt_extra(self, riders):
        standing = np.maximum(riders - self.seats_offered, 0)
        penalty = self.track.scenario.crowding.penalty
        return self.minutes * penalty * standing / (self.places - self.seats_offered)

    def prices(self, riders):
        """What each part of a loading costs, in felt minutes."""
        return np.append(self.minutes + self.felt_extra(riders), 1)

    def best_loading(self, riders):
        """With the crowding of these riders held as it is."""
        extra = dict(zip(self.legs, self.felt_extra(riders), strict=True))
        plan = PlainPlan(self.track, self.services, extra)
        on_foot = plan.minutes["wait"] + plan.minutes["transfer"]
        return np.array([*(plan.riders[leg] for leg in self.legs), on_foot])

    def equilibrium(self, gap):
        """The felt hours of all journeys, their part that is crowding, and the highest load."""
        loadings = self.best_loading(0 * self.minutes)[None]
        shares = np.ones(1)
        while True:
            riders = (shares @ loadings)[:-1]
            felt = shares @ loadings @ self.prices(riders)
            best = self.best_loading(riders)
            if best @ self.prices(riders) >= (1 - gap) * felt:
                crowding = riders @ self.felt_extra(riders)
                return felt / 60, crowding / 60, (riders / self.places).max()
            loadings, shares = np.vstack([loadings, best]), np.append(shares, 0)
            for _ in range(30):
                self.shift(loadings, shares)

    def shift(self, loadings, shares):
        now = shares @ loadings
        costs = loadings @ self.prices(now[:-1])
        worst, best = np.where(shares > 0, costs, 0).argmax(), costs.argmin()
        step = loadings[best] - loadings[worst]
        amounts = np.linspace(0, shares[worst], 200)
        extras = self.felt_extra((now + amounts[:, None] * step)[:, :-1])
        dearer_by = (self.minutes + extras) @ step[:-1] + step[-1]
        amount = np.interp(0, dearer_by, amounts)
        shares[worst] -= amount
        shares[best] += amount

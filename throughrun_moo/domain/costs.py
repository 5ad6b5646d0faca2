"""The operator's prices."""

from dataclasses import dataclass

from throughrun_moo.domain.checks import check_number
from throughrun_moo.domain.errors import Problems

PRICES = ("car_km", "train_hour", "fleet_car_hour", "passenger_hour")
_HIGHEST_PRICE = 1e12
_LONGEST_CURRENCY = 12


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What an hour of service costs. There are no default prices, and 0 leaves one out.

    Args:
        currency: How to name the money, such as "EUR".
        car_km: Of one car running one km.
        train_hour: Of one train in service for an hour, whatever its length: mostly its crew.
        fleet_car_hour: Of having one car in the fleet, as the share that this hour bears.
        passenger_hour: What an hour of one passenger's time is worth.
    """

    currency: str
    car_km: float
    train_hour: float
    fleet_car_hour: float
    passenger_hour: float

    def __post_init__(self) -> None:
        problems = Problems()
        name = self.currency.strip() if isinstance(self.currency, str) else ""
        if not (0 < len(name) <= _LONGEST_CURRENCY and name.isprintable()):
            problems.add(
                f"currency is {self.currency!r}. Give a code or a sign of at most "
                f'{_LONGEST_CURRENCY} characters, such as "EUR".'
            )
        for key in PRICES:
            check_number(problems, key, getattr(self, key), 0, _HIGHEST_PRICE)
        if not problems and not any(getattr(self, key) for key in PRICES):
            problems.add("every price is 0. Give at least one above 0.")
        problems.raise_any()
        object.__setattr__(self, "currency", name)

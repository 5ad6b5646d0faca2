"""What a rule costs: a plan that keeps it, against the best one that need not."""

from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.reports.measures import change

_SLIGHT = 0.001  # of the score


def cost_words(plan: Evaluation | DayPlan, rival: Evaluation | DayPlan) -> str:
    """Such as `+1.2% in score (0.8100 for 0.8004), with -3.0% in passenger time, ...`."""
    share = plan.score / rival.score - 1
    score = "under 0.1%" if 0 < share < _SLIGHT else change(plan.score, rival.score)
    return (
        f"{score} in score ({plan.score:.4f} for {rival.score:.4f}), "
        f"with {change(plan.time_h, rival.time_h)} in passenger time, "
        f"{change(plan.car_km, rival.car_km)} in car-km and "
        f"{plan.fleet_cars - rival.fleet_cars:+,} cars"
    )

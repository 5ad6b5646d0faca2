"""Results as self-contained HTML pages."""

import html

import plotly.graph_objects as go

from throughrun_moo.domain.result import Result
from throughrun_moo.model.loads import load_profile
from throughrun_moo.model.scoring import Model


def result_page(result: Result) -> str:
    if result.kind == "pareto":
        time_h, _, car_km, _ = zip(*(plan.objectives for plan in result.plans), strict=True)
        traces = {"Passenger time by car-km": [go.Scatter(x=car_km, y=time_h, mode="markers")]}
    else:
        model = Model(result.scenario)
        factors = load_profile(model, model.row(result.best.plan)).load_factors
        traces = {
            "Best score by generation": [go.Scatter(y=[score for _, score in result.history])],
            "Load factor by section": [go.Scatter(y=row) for service in factors for row in service],
        }
    config = {"showSendToCloud": False, "plotlyServerURL": ""}
    plots = "".join(
        go.Figure(data, {"title": title}).to_html(
            config=config, full_html=False, include_plotlyjs=n == 0, div_id=f"plot-{n}"
        )
        for n, (title, data) in enumerate(traces.items())
    )
    name, label = html.escape(result.scenario.name), html.escape(result.scenario.demand.label)
    return f'<!doctype html><meta charset="utf-8"><h1>{name}</h1><p>{label}</p>{plots}'

"""Every model tried on the last months of one item-location, without sight of them."""

from dataclasses import dataclass, replace

import numpy as np

from common.methods.errors import Refused
from forecasting.methods.accuracy import score
from forecasting.methods.named import MODELS
from forecasting.models import METHOD_NAMES
from forecasting.selectors.inputs import inputs_load
from forecasting.selectors.outlook import Outlook, number
from inventory.models.choices import ForecastMethod

SHORTEST, LONGEST_HOLDOUT = 4, 24


@dataclass(frozen=True)
class Trial:
    method: str
    name: str
    forecast: list[float]
    mad: float
    mse: float
    mape: float | None
    mapd: float | None
    bias: float | None
    #: The model's own estimate of its one-month error, and that over its forecast.
    sigma: float
    variation: float | None


@dataclass(frozen=True)
class Comparison:
    months: int
    demand: list[float]
    #: Least squared error first. On absolute error, forecasting nothing would win for any slow mover.
    trials: list[Trial]
    #: The models that lack the history, drivers or style that they need.
    left_out: list[str]


def models_compare(outlook: Outlook, months: int | None = None) -> Comparison:
    """Hold out `months`; by default a third of the history, up to a year."""
    history = [month.cleaned or 0.0 for month in outlook.past]
    if len(history) < SHORTEST:
        raise Refused(f"Comparing models takes {SHORTEST} months of history; there are {len(history)}.")
    months, most = months or min(len(history) // 3, 12), min(len(history) - 2, LONGEST_HOLDOUT)
    if not 1 <= months <= most:
        raise Refused(f"The holdout must be from 1 to {most} months.")
    trials, left_out = [], []
    for method in ForecastMethod.values:
        inputs = outlook.inputs
        if method != "auto" and method not in MODELS:
            inputs = inputs_load(outlook.catalogue, outlook.as_of, methods=np.array([method], object))
        methods = np.array([method, *inputs.methods[1:]], object)
        # The dates of a hand-over would blank the forecast, and say nothing of a model.
        successions = [replace(tie, takes_over=0) for tie in inputs.successions]
        tried = replace(inputs, methods=methods, hindsight=True, likes=[], stops=[], successions=successions)
        made = tried.forecast(months, back=months)
        if method not in ("auto", made.method[0]):
            left_out.append(str(METHOD_NAMES[method]))
            continue
        scores, sigma = score(np.array([history[-months:]]), made.monthly), float(made.cumulative_sigma[0, 0])
        trials.append(
            Trial(
                method,
                str(METHOD_NAMES[method]),
                made.monthly[0].tolist(),
                float(scores.mad[0]),
                float(scores.mse[0]),
                number(scores.mape[0]),
                number(scores.mapd[0]),
                number(scores.bias[0]),
                sigma,
                sigma / made.monthly[0, 0] if made.monthly[0, 0] > 1e-6 else None,
            )
        )
    return Comparison(months, history[-months:], sorted(trials, key=lambda trial: trial.mse), left_out)

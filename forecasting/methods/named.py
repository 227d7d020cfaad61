"""The models that a planner can pin, by name."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Floats
from forecasting.methods import averages, intermittent, smoothing
from forecasting.methods.auto import read
from forecasting.methods.estimates import YEAR, Estimate, discounts
from forecasting.methods.theta import theta


@dataclass(frozen=True)
class Constants:
    """Months in a window, the discount a month, and the smoothing constants of level, slope and season."""

    window: int = 12
    discount: float = 0.9
    alpha: float = 0.1
    beta: float = 0.1
    gamma: float = 0.2


@dataclass(frozen=True)
class Model:
    run: Callable[[Floats, int, Constants], Estimate]
    #: With fewer months of history, `auto` stands in.
    shortest: int = 2


def _window(weights: Callable[[int, Constants], Floats], *, trend: bool = False) -> Model:
    def run(series: Floats, horizon: int, constants: Constants) -> Estimate:
        months = min(max(constants.window, 2 + trend), series.shape[1])
        return averages.window_model(series, horizon, weights(months, constants), trend=trend)

    return Model(run, 2 + trend)


def _seasonal_theta(series: Floats, horizon: int, _: Constants) -> Estimate:
    reading = read(series)
    return theta(reading.adjusted, horizon).times(reading.seasons.at(series.shape[1], horizon))


MODELS: dict[str, Model] = {
    "naive": Model(lambda x, h, c: averages.naive(x, h)),
    "moving_average": _window(lambda n, c: np.ones(n)),
    "weighted_average": _window(lambda n, c: np.arange(1.0, n + 1)),
    "trend_regression": _window(lambda n, c: np.ones(n), trend=True),
    "horizontal_discount": _window(lambda n, c: discounts(n, c.discount)),
    "trend_discount": _window(lambda n, c: discounts(n, c.discount), trend=True),
    "horizontal_smoothing": Model(lambda x, h, c: smoothing.smoothing(x, h, c.alpha)),
    "trend_smoothing": Model(lambda x, h, c: smoothing.smoothing(x, h, c.alpha, c.beta)),
    "adjusted_smoothing": Model(lambda x, h, c: smoothing.adjusted_smoothing(x, h, c.alpha, c.beta)),
    "seasonal_multiplicative": Model(
        lambda x, h, c: smoothing.smoothing(x, h, c.alpha, c.beta, c.gamma, ratios=True), YEAR + 1
    ),
    "seasonal_additive": Model(lambda x, h, c: smoothing.smoothing(x, h, c.alpha, c.beta, c.gamma), YEAR + 1),
    "decomposition": Model(lambda x, h, c: averages.decomposition(x, h), 2 * YEAR),
    "theta": Model(_seasonal_theta, 3),
    "croston": Model(lambda x, h, c: intermittent.croston(x, h, c.alpha)),
    "tsb": Model(lambda x, h, c: intermittent.tsb(x, h, c.alpha, c.beta)),
}

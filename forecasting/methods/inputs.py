"""All that a statistical forecast is made from, and the forecast at the plan's date or at any earlier origin."""

from dataclasses import dataclass, field

import numpy as np

from common.methods.arrays import Floats, Ints
from forecasting.methods.calendar import Calendar
from forecasting.methods.cleaning import clean, with_missed_sales
from forecasting.methods.dated import Dated, Spans
from forecasting.methods.drivers import Regression, fill_driver, regress
from forecasting.methods.engine import Fitted, Texts, fit_models
from forecasting.methods.estimates import YEAR
from forecasting.methods.families import Tie, add_histories, borrow, inherit, shares, top_down
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.named import Constants


@dataclass(frozen=True)
class Correction:
    """A planner's word on one month. Without a quantity, it was a stock-out."""

    row: int
    month: int
    quantity: float | None
    made_in: int = 0


@dataclass(frozen=True)
class Inputs:
    """Rows follow `ids`. After them come the rows that they draw on, whether or not the catalogue holds those."""

    ids: Ints
    #: The first forecast month. The last column of `history` is the month before it.
    first: int
    history: Floats
    methods: Texts
    calendar: Calendar = field(default_factory=Calendar)
    outliers: bool = True
    #: At an earlier origin, also use the corrections and ties that planners made after it.
    hindsight: bool = False
    constants: dict[int, Constants] = field(default_factory=dict)
    corrections: list[Correction] = field(default_factory=list)
    likes: list[Tie] = field(default_factory=list)
    successions: list[Tie] = field(default_factory=list)
    #: Predecessors: (row, the month in which its successor takes over, the month in which the tie was made).
    stops: list[tuple[int, int, int]] = field(default_factory=list)
    #: By top-down method, each row's group; -1 for none.
    groups: dict[str, Ints] = field(default_factory=dict)
    #: By row and name, a driver's values by month.
    drivers: dict[int, dict[str, dict[int, float]]] = field(default_factory=dict)
    stockouts: Spans = field(default_factory=Spans.of)
    #: `None` where there are only months, and no promotions.
    dated: Dated | None = None

    def cleaned(self, back: int = 0, raised: Floats | None = None, *, outliers: bool = True) -> Floats:
        """Each row's own cleaned history as it stood `back` months before the first forecast month.

        `raised` is the factor by which promotions raised each month.
        """
        width = self.history.shape[1] - back
        if width < 1:
            return np.full((len(self.history), 1), np.nan)
        history, start = self.history[:, :width], self.first - back - width
        history = history if raised is None else history / raised
        if len(self.stockouts):
            history = with_missed_sales(history, self.share_out_of_stock(start, width))
        known = [c for c in self.corrections if 0 <= c.month - start < width and self._known(c.made_in, back)]
        # Drivers are there to explain the spikes.
        pulled_in = (self.methods != "driver_regression") & (self.outliers and outliers)
        if not known:
            return clean(history, outliers=pulled_in)
        corrections, stockouts = np.full(history.shape, np.nan), np.zeros(history.shape, bool)
        for correction in known:
            if correction.quantity is None:
                stockouts[correction.row, correction.month - start] = True
            else:
                corrections[correction.row, correction.month - start] = correction.quantity
        return clean(history, corrections, stockouts, outliers=pulled_in)

    def share_out_of_stock(self, start: int, months: int) -> Floats:
        edges = self.calendar.edges(start, months).astype(np.int64)
        return self.stockouts.days_within(len(self.history), edges) / np.diff(edges)

    def corrected(self, back: int = 0) -> Spans:
        """The months that a planner has corrected or marked."""
        known = [(c.row, c.month) for c in self.corrections if self._known(c.made_in, back)]
        row, month = np.array(known, np.int64).reshape(-1, 2).T
        return Spans.of(row=row, first=self.calendar.starts(month), last=self.calendar.starts(month + 1) - 1)

    def inherited(self, cleaned: Floats, back: int = 0) -> Floats:
        """Cleaned history with each predecessor's added to its successor's."""
        history = cleaned.copy()
        inherit(history, [tie for tie in self.successions if self._known(tie.made_in, back)])
        return history

    def fit(self, cleaned: Floats, horizon: int, back: int = 0) -> Fitted:
        first, width = self.first - back, cleaned.shape[1]
        # Fiscal months differ in length, so the models see a rate for an average month.
        history = self.inherited(cleaned, back) / self.calendar.sizes(first - width, width)
        fitted = fit_models(history, horizon, self.methods, self.constants)
        for row in self.drivers:
            if self.methods[row] == "driver_regression" and (found := self.regression(history, row, horizon, back)):
                fitted.estimate.put(np.array([row]), found.estimate)
                fitted.method[row] = "driver_regression"
        for method, groups in self.groups.items():
            self._top_down(fitted, history, method, groups)
        self._borrow(fitted, history, back)
        self._hand_over(fitted, back)
        if not self.calendar.weeks:
            return fitted
        return Fitted(fitted.estimate.times(self.calendar.sizes(first, horizon)), fitted.method, fitted.pattern)

    def forecast(self, horizon: int, back: int = 0) -> Forecasts:
        """The statistical forecast from `back` months earlier, made only from what was known then."""
        return self.fit(self.cleaned(back), horizon, back).forecasts(self.ids, self.first - back, self.calendar)

    def regression(self, history: Floats, row: int, horizon: int, back: int = 0) -> Regression | None:
        """Drivers are plans, so their coming values count as known."""
        series, first = history[row][np.isfinite(history[row])], self.first - back
        columns = []
        for values in self.drivers.get(row, {}).values():
            months = range(min(first - len(series), *values), max(first + horizon, *values) + 1)
            filled = fill_driver(np.array([values.get(month, np.nan) for month in months]))
            columns.append(filled[first - len(series) - months.start : first + horizon - months.start])
        return regress(series, np.array(columns)) if columns else None

    def _known(self, made_in: int, back: int) -> bool:
        return not back or self.hindsight or made_in < self.first - back

    def _top_down(self, fitted: Fitted, history: Floats, method: str, groups: Ints) -> None:
        members = np.flatnonzero(groups >= 0)
        if len(members):
            group = np.unique(groups[members], return_inverse=True)[1]
            total = fit_models(add_histories(history[members], group), fitted.estimate.mean.shape[1])
            pinned = (self.methods[members] == method) & (total.method[group] != "none")
            share = shares(history[members], group)[pinned]
            fitted.estimate.put(members[pinned], top_down(total.estimate.take(group[pinned]), share))
            fitted.method[members[pinned]] = method

    def _borrow(self, fitted: Fitted, history: Floats, back: int) -> None:
        months = np.isfinite(history).sum(axis=1).astype(float)
        ties = [t for t in self.likes if self._known(t.made_in, back) and months[t.row] < YEAR and months[t.source]]
        if ties:
            rows, sources = np.array([(tie.row, tie.source) for tie in ties]).T
            # The like item is always read by `auto`, so that its own settings and ties play no part.
            like = fit_models(history[sources], fitted.estimate.mean.shape[1]).estimate
            factors = np.array([tie.factor for tie in ties])
            fitted.estimate.put(rows, borrow(fitted.estimate.take(rows), like, factors, months[rows]))
            fitted.method[rows] = "like_item"

    def _hand_over(self, fitted: Fitted, back: int) -> None:
        """A predecessor is forecast until its successor takes over, and the successor from then on."""
        estimate = fitted.estimate
        months = self.first - back + np.arange(estimate.mean.shape[1])
        spans = [(tie.row, months >= tie.takes_over, tie.made_in) for tie in self.successions]
        spans += [(row, months < month, made_in) for row, month, made_in in self.stops]
        for row, selling, made_in in spans:
            if self._known(made_in, back):
                estimate.put(np.array([row]), estimate.take(np.array([row])).times(selling.astype(float)))
        for row, month, made_in in self.stops:
            if self._known(made_in, back) and month <= months[0]:
                fitted.method[row] = "superseded"

"""Dates as whole days from a starting date."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from common.methods.arrays import Ints


def monday(day: date) -> date:
    return day - timedelta(day.weekday())


def days_from(start: date, dates: Any, empty: int = 0) -> Ints:
    """`dates` are NumPy's, or a sequence of dates, ISO texts and `None`, which gives `empty`."""
    if not isinstance(dates, np.ndarray) or dates.dtype == object:
        # NumPy is slow to convert them, and most are repeats.
        places: dict[date | str | None, int] = {}
        at = [places.setdefault(day, len(places)) for day in dates]
        dates = np.array(list(places), "datetime64[D]")[at]
    return np.where(np.isnat(dates), empty, (dates.astype("datetime64[D]") - np.datetime64(start)).astype(np.int64))

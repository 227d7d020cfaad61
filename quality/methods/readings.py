"""Readings as people and gauges type them."""

import re
from decimal import Decimal

import numpy as np
import scipy

from common.methods.arrays import Floats
from quality.methods.shewhart import Process

LARGEST = 1e12
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)


def parse_reading(text: str) -> float:
    """A comma or a point is always the decimal mark, so 1,15 is never 115."""
    text = text.strip().replace("−", "-")
    if not text:
        raise ValueError("is blank. Enter a number; 0 is a reading")
    if len(text) > 40 or not _NUMBER.fullmatch(text):
        raise ValueError("is not a number. Use one decimal comma or point, and no thousands separator")
    value = float(text.replace(",", "."))
    if abs(value) > LARGEST:
        raise ValueError("is too large")
    return round(value, 12)


def show(value: float, digits: int = 15) -> str:
    """A reading as it was typed, or a statistic to so many significant digits, never with an exponent."""
    return f"{Decimal(f'{value + 0.0:.{digits}g}'):f}"


def plausible_range(process: Process | None, lsl: float | None, usl: float | None) -> tuple[float, float] | None:
    """Ten sigma either side of the centre, or the specification and its width again each side: whichever is wider.

    A lone specification limit stands in, at four times its own size, until the process is known.
    """
    spans = []
    if process and process.sigma > 0:
        spans.append((process.center - 10 * process.sigma, process.center + 10 * process.sigma))
    if lsl is not None and usl is not None:
        spans.append((2 * lsl - usl, 2 * usl - lsl))
    elif (limit := usl if lsl is None else lsl) is not None and (spans or limit):
        reach = 0 if spans else 4 * abs(limit)
        spans.append((limit - reach, limit + reach))
    return (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None


def robust_process(readings: Floats) -> Process | None:
    """A centre and sigma that a few slips of the finger do not move: the median, and a high quantile of the
    distances from it, which is wide enough for a long tail.
    """
    if len(readings) < 10:
        return None
    center, share = float(np.median(readings)), 0.95 if len(readings) >= 60 else 0.75
    reach = np.quantile(np.abs(readings - center), share, method="lower")
    # A coarse gauge may read alike nearly always; one step of it is then the least that sigma can be.
    steps = np.diff(np.unique(readings))
    return Process(
        center, max(float(reach / scipy.special.ndtri((1 + share) / 2)), float(steps.min()) if len(steps) > 1 else 0.0)
    )

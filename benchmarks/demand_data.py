"""The public demand data sets, and the scores that are usual for them."""

import csv
import gzip
import os
from pathlib import Path

import numpy as np

from common.methods.arrays import Floats

#: The months that are held out of each data set.
HELD_OUT = {"m3_monthly": 18, "hospital": 12, "carparts": 12}


def demand_data(name: str) -> Floats:
    """A history matrix from demand/<name>.csv.gz (item, month, quantity), with every series ending together."""
    folder = os.environ.get("FILLRATE_REFERENCE_DATA")
    if not folder:
        raise SystemExit("Set FILLRATE_REFERENCE_DATA to the folder that holds demand/.")
    series: dict[str, list[float]] = {}
    with gzip.open(Path(folder, "demand", f"{name}.csv.gz"), "rt") as file:
        for row in csv.DictReader(file):
            series.setdefault(row["item"], []).append(float(row["quantity"]))
    width = max(map(len, series.values()))
    return np.array([[np.nan] * (width - len(values)) + values for values in series.values()])


def scores(history: Floats, actual: Floats, forecast: Floats) -> str:
    """Means over series. A series whose scale is zero is left out of that score."""
    error = forecast - actual
    with np.errstate(divide="ignore", invalid="ignore"):
        smape = np.nan_to_num(200 * np.abs(error) / (np.abs(forecast) + actual)).mean()
        mase = np.abs(error).mean(axis=1) / np.nanmean(np.abs(history[:, 12:] - history[:, :-12]), axis=1)
        rmsse = np.sqrt((error**2).mean(axis=1) / np.nanmean(np.diff(history) ** 2, axis=1))
    return (
        f"sMAPE {smape:6.2f}  MASE {mase[np.isfinite(mase)].mean():.4f}  "
        f"RMSSE {rmsse[np.isfinite(rmsse)].mean():.4f}  bias {error.sum() / actual.sum():+.1%}"
    )

"""CPU time of `auto`, cleaning included, beside statsforecast's AutoETS on the M3 monthly series."""

import argparse
import time
from datetime import date

import numpy as np
from statsforecast.models import AutoETS

from benchmarks.demand_data import demand_data, scores
from forecasting.methods.engine import forecast_history

HORIZON = 18


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="give AutoETS only every Nth series")
    some = slice(None, None, parser.parse_args().every)
    demand = demand_data("m3_monthly")
    history, actual = demand[:, :-HORIZON], demand[:, -HORIZON:]

    started = time.process_time()
    ours = forecast_history(history, date(2026, 1, 1), HORIZON).monthly
    our_cost = (time.process_time() - started) / len(history)

    series = [row[np.isfinite(row)] for row in history[some]]
    # The first call loads code; only AutoETS is spared that.
    AutoETS(season_length=12).forecast(series[0], HORIZON)
    started = time.process_time()
    theirs = np.array([AutoETS(season_length=12).forecast(row, HORIZON)["mean"] for row in series])
    their_cost = (time.process_time() - started) / len(series)

    for name, cost, forecast in (("AutoETS", their_cost, theirs), ("auto", our_cost, ours[some])):
        print(f"{name:8} {cost * 1000:7.3f} ms CPU a series  {scores(history[some], actual[some], forecast)}")
    print(f"auto takes 1/{their_cost / our_cost:.0f} of AutoETS's time; the target is 1/100.")


if __name__ == "__main__":
    main()

"""Replaying the company's own history, with each forecast and policy made only from what was known then."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from common.methods.arrays import Bools, Floats, ratio
from common.methods.errors import Refused
from common.methods.plain import as_json
from common.methods.wording import dated
from forecasting.selectors.history import history_load
from forecasting.selectors.inputs import inputs_load
from inventory.selectors.catalogue import Catalogue, load_catalogue
from replenishment.methods.circumstances import Circumstances
from replenishment.methods.policy_steps import set_policies
from replenishment.methods.replay import Record, replay
from replenishment.selectors.circumstances import circumstances_load
from replenishment.selectors.groups import group_names, group_rows

WARM_UP = 12
MOST_MONTHS = 60
#: The targets that are tried, to find one that would have delivered what was wanted.
LADDER = [0.9, 0.95, 0.97, 0.98, 0.99, 0.995]
Progress = Callable[[float], None]


def run_replay(
    catalogue: Catalogue,
    as_of: date,
    months: int,
    variants: Sequence[dict[str, Any]],
    lost_sales: bool = False,
    progress: Progress | None = None,
) -> list[Record]:
    """The scored months under each variant of the settings. Each location stands alone, with punctual suppliers."""
    if not 1 <= months <= MOST_MONTHS:
        raise Refused(f"Replay 1 to {MOST_MONTHS} months.")
    span = months + WARM_UP
    history = history_load(catalogue, as_of, span + 1)
    history = np.pad(history, ((0, 0), (span + 1 - history.shape[1], 0)), constant_values=np.nan)
    if not np.nansum(np.where(np.isfinite(history[:, :-1]), history[:, 1:], 0)[:, WARM_UP:]) > 0:
        raise Refused(f"There is no demand to replay in the {months} months before {dated(as_of)}.")
    inputs, base = inputs_load(catalogue, as_of, origins=span), circumstances_load(catalogue, as_of)
    # History is monthly, so the replay reviews once a month and counts lead times in whole months.
    lead = np.round(base.lead_time_days / 30.5).astype(np.int64)
    base = replace(base, lead_time_days=(lead * 30.5).astype(float)).with_settings(
        lateness="none", review_days=np.maximum(base.settings.review_days, 30)
    )
    tried: list[Circumstances] = [base.with_settings(**variant) for variant in variants]
    decided = np.full((len(tried), 2, len(catalogue), span), np.nan)
    for month in range(span):
        if progress:
            progress(month / span)
        if (known := np.isfinite(history[:, month])).any():
            forecasts = inputs.forecast(18, span - month)
            for at, circumstances in enumerate(tried):
                policies = set_policies(circumstances, forecasts, forecasts.edges[0].item())
                decided[at, :, :, month] = np.where(known, [policies.order_point, policies.order_level], np.nan)
    records = [
        replay(history[:, 1:], point, level, lead, base.minimum, base.multiple, lost_sales=lost_sales)
        for point, level in decided
    ]
    return [Record(*(values[:, WARM_UP:] for values in vars(record).values())) for record in records]


def summary(catalogue: Catalogue, record: Record, rows: Bools, target: Floats | None = None) -> dict[str, float]:
    demand = record.demand[rows].sum(axis=1)
    total, targets = np.array(demand.sum()), catalogue.settings.service_target if target is None else target
    return {
        "target": round(float(ratio(np.array(demand @ targets[rows]), total)), 6),
        "fill_rate": float(ratio(np.array(record.filled[rows].sum()), total, 1)),
        "months_of_stock": float(ratio(np.array(record.stock[rows].sum()), total)),
        "stock_value": float(record.stock[rows].mean(axis=1) @ catalogue.unit_cost[rows]),
    }


def replay_report(
    as_of: date, months: int, lost_sales: bool, other: dict[str, Any], progress: Progress | None = None
) -> dict[str, Any]:
    """Today's settings beside `other`, by group and for the items that missed most, with each group's calibration."""
    catalogue = load_catalogue()
    say = progress or (lambda share: None)
    now, second = run_replay(catalogue, as_of, months, [{}, other], lost_sales, lambda share: say(share / 2))
    other_target = np.full(len(catalogue), other["service_target"]) if "service_target" in other else None
    groups: list[dict[str, Any]] = []
    for name in group_names(catalogue):
        if now.demand[rows := group_rows(catalogue, name)].any():
            found, compared = summary(catalogue, now, rows), summary(catalogue, second, rows, other_target)
            missed = found["fill_rate"] < found["target"] - 0.0005
            groups.append({"name": name, "now": found, "other": compared, "missed": missed, "fix": None})
    if missing := [group for group in groups if group["missed"]]:
        wanted = np.any([group_rows(catalogue, group["name"]) for group in missing], axis=0)
        some = catalogue.take(np.flatnonzero(np.isin(catalogue.item_id, catalogue.item_id[wanted])))
        ladder = [{"service_method": "fill_rate", "service_target": target} for target in LADDER]
        rungs = run_replay(some, as_of, months, ladder, lost_sales, lambda share: say(0.5 + share / 2))
        for group in missing:
            rows = group_rows(some, group["name"])
            tried = ({"setting": t} | summary(some, rung, rows) for t, rung in zip(LADDER, rungs, strict=True))
            group["fix"] = next((one for one in tried if one["fill_rate"] >= group["now"]["target"]), None)
    short, index = (now.demand - now.filled).sum(axis=1), np.arange(len(catalogue))
    worst = [row for row in np.argsort(-short * np.maximum(catalogue.unit_cost, 1e-6))[:100].tolist() if short[row]]
    items = [
        {"id": catalogue.ids[row], "name": catalogue.name(row), "short": short[row]}
        | summary(catalogue, now, index == row)
        for row in worst
    ]
    by_month = [ratio(record.filled.sum(axis=0), record.demand.sum(axis=0), np.nan) for record in (now, second)]
    settings = {"as_of": as_of.isoformat(), "months": months, "lost_sales": lost_sales, "other": other}
    return as_json(settings | {"groups": groups, "items": items, "by_month": by_month})

"""A replay as its page shows it: beside other settings, the plain rule and the stock that was really held."""

from datetime import date
from typing import Any

import numpy as np

from common.methods.arrays import Floats, ratio
from common.methods.plain import as_json
from inventory.selectors.catalogue import load_catalogue
from replenishment.methods.replay import Record
from replenishment.planning.replays import Progress, Replayer
from replenishment.selectors.groups import group_names, group_rows
from replenishment.selectors.past import stock_by_period
from replenishment.selectors.usual_vendors import with_usual_vendors

#: The targets that are tried, to find one that would have delivered what was wanted.
LADDER = [0.9, 0.95, 0.97, 0.98, 0.99, 0.995]


def _groups(replayer: Replayer, now: Record, second: Record, other: dict[str, Any]) -> list[dict[str, Any]]:
    groups = []
    for name in group_names(replayer.catalogue):
        if now.demand[rows := group_rows(replayer.catalogue, name)].any():
            found, compared = replayer.summary(now, rows), replayer.summary(second, rows, other.get("service_target"))
            missed = found["fill_rate"] < found["target"] - 0.0005
            groups.append({"name": name, "now": found, "other": compared, "missed": missed, "fix": None})
    return groups


def _find_fixes(replayer: Replayer, missing: list[dict[str, Any]], progress: Progress) -> None:
    """A fix is typed on each of the group's item-locations, so each is tried with the target to itself."""
    targets = [target for target in LADDER if target >= min(group["now"]["target"] for group in missing)]
    ladder = [{"service_method": "fill_rate", "service_target": target} for target in targets]
    rungs = [replayer.run(*decided) for decided in replayer.decisions(ladder, progress, alone=True)]
    for group in missing:
        rows = group_rows(replayer.catalogue, group["name"])
        tried = ({"setting": t} | replayer.summary(rung, rows) for t, rung in zip(targets, rungs, strict=True))
        group["fix"] = next(
            (x for x in tried if min(x["fill_rate"], x["setting"] + 1e-9) >= group["now"]["target"]), None
        )


def _shortest(replayer: Replayer, now: Record) -> list[dict[str, Any]]:
    catalogue, short = replayer.catalogue, (now.demand - now.filled).sum(axis=1)
    worst = [row for row in np.argsort(-short * np.maximum(catalogue.unit_cost, 1e-6))[:100].tolist() if short[row]]
    return [
        {"id": catalogue.ids[row], "name": catalogue.name(row), "short": short[row]}
        | replayer.summary(now, np.arange(len(catalogue)) == row)
        for row in worst
    ]


def _really_held(replayer: Replayer, now: Record) -> dict[str, Any] | None:
    """For the rows that the ledger knows throughout, with what the replay held of the same rows."""
    stock = stock_by_period(replayer.catalogue, replayer.scored_edges)
    if not (rows := np.isfinite(stock[:, 0]) & replayer.known[:, -replayer.scored]).any():
        return None
    real, replayed = (
        float(held[rows].mean(axis=1) @ replayer.catalogue.unit_cost[rows]) for held in (stock, now.stock)
    )
    return {"item_locations": int(rows.sum()), "stock_value": real, "replayed_value": replayed}


def _fill_by_month(record: Record, month: Floats, months: int) -> Floats:
    filled, demand = (
        np.bincount(month.astype(int), part.sum(axis=0), months) for part in (record.filled, record.demand)
    )
    return ratio(filled.astype(float), demand.astype(float), np.nan)


def replay_report(
    as_of: date,
    months: int,
    lost_sales: bool,
    other: dict[str, Any],
    progress: Progress | None = None,
    step: str = "month",
) -> dict[str, Any]:
    """Today's settings beside `other`, by group and for the items that missed most, with a fix for each miss."""
    replayer = Replayer(
        with_usual_vendors(load_catalogue(day=as_of), as_of), as_of, months, step, lost_sales=lost_sales
    )
    say = progress or (lambda share: None)
    decided = replayer.decisions([{}, other] if other else [{}], lambda share: say(share / 2))
    now, second = replayer.run(*decided[0]), replayer.run(*decided[-1])
    groups = _groups(replayer, now, second, other)
    if missing := [group for group in groups if group["missed"]]:
        _find_fixes(replayer, missing, lambda share: say(0.5 + share / 2))
    month = np.floor(np.arange(replayer.scored) * months / replayer.scored)
    return as_json(
        {
            "as_of": as_of.isoformat(),
            "months": months,
            "step": step,
            "item_locations": int(replayer.known.any(axis=1).sum()),
            "left_out": int((~replayer.known.any(axis=1)).sum()),
            "lost_sales": lost_sales,
            "other": other,
            "groups": groups,
            "items": _shortest(replayer, now),
            "by_month": [_fill_by_month(record, month, months) for record in (now, second)],
            "plain_rule": replayer.summary(replayer.plain_rule(*decided[0]), group_rows(replayer.catalogue, "")),
            "really_held": _really_held(replayer, now),
        }
    )

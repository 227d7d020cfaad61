"""What the last run planned otherwise than the one before it, and why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from common.methods.amounts import figure
from common.methods.arrays import Ints, locate
from common.methods.batches import batches
from common.methods.days import monday
from common.models import User
from common.selectors.bulk import listed
from inventory.methods.timeline import OPEN_SUPPLY, Dated, Kind
from inventory.models import CustomerOrderLine, ItemLocation
from inventory.selectors.access import within
from manufacturing.methods.snapshots import Series, Snapshot, side_by_side
from manufacturing.models import BomLine, PlanSnapshot
from manufacturing.planning.plant import in_typed_weeks
from manufacturing.planning.supply import Supply

WEEKS = 26
MOST_NAMED = 3
#: Smaller differences are the rounding of what was stored.
LEAST = 1e-3
CAUSES = {
    Series.BOOKED: "Customer orders",
    Series.PARENTS: "Parents' needs",
    Series.FORECAST: "The forecast that orders leave",
    Series.OTHER: "Branches' and other needs",
    Series.OPEN: "Open orders",
    Series.FIRM: "Firm weeks",
}


def snapshot_of(supply: Supply) -> Snapshot:
    now, events, orders = supply.now, supply.now.timeline.events, supply.now.orders
    rows = np.flatnonzero(now.catalogue.by_mrp & ~supply.facts.phantom)
    place, end = locate(np.arange(len(now.catalogue)), rows), 7 * WEEKS - now.as_of.weekday()
    orders, events = orders.where(np.flatnonzero(orders.due < end)), events.where(np.flatnonzero(events.day < end))
    new, firm = orders.where(orders.kind != Kind.WORK_ORDER), orders.where(orders.kind == Kind.FIRM)
    firm = firm.where(in_typed_weeks(supply.facts, firm, supply.facts.firm_weeks))
    series: dict[Series, Dated] = {
        Series.NEW: Dated(new.row, new.due, new.quantity),
        Series.FIRM: Dated(firm.row, firm.due, firm.quantity),
        Series.OPEN: events.of_kind(*OPEN_SUPPLY, Kind.PLANNED_BY_PRODUCT),
        Series.BOOKED: events.of_kind(Kind.CUSTOMER),
        Series.FORECAST: supply.forecast.where(supply.forecast.day < end),
        Series.PARENTS: events.of_kind(Kind.PARENT, Kind.PARENT_FORECAST),
        Series.OTHER: events.of_kind(Kind.BRANCH, Kind.TRANSFER_OUT, Kind.PROPOSED_OUT, Kind.REBUILD, Kind.EXPIRY),
    }
    weekly = np.empty((len(Series), len(rows), WEEKS), np.float32)
    for name, dated in series.items():
        # Rows that are left out have the place -1, and so fall in the line before the first.
        cells = (place[dated.row] + 1) * WEEKS + (np.maximum(dated.day, 0) + now.as_of.weekday()) // 7
        weekly[name] = np.bincount(cells, dated.quantity, (len(rows) + 1) * WEEKS).reshape(-1, WEEKS)[1:]
    return Snapshot(now.catalogue.ids[rows], now.timeline.free[rows], supply.lots.safety_stock[rows], weekly)


@dataclass(frozen=True)
class Change:
    where: ItemLocation
    #: Planned and firm orders over the weeks that both runs cover, and the first week that differs.
    before: float
    after: float
    week: date
    #: At cost, all that was added, taken away or moved.
    value: float
    why: str

    @property
    def difference(self) -> float:
        return self.after - self.before


@dataclass(frozen=True)
class Changes:
    """The largest first. Without two runs to compare, `since` is empty."""

    changes: list[Change]
    since: datetime | None = None
    until: datetime | None = None


def _rose(what: str, by: float, names: list[str] | None = None) -> str:
    named = f" ({', '.join(names[:MOST_NAMED])}{', and others' * (len(names) > MOST_NAMED)})" if names else ""
    how = "moved between weeks" if abs(by) < LEAST else f"{'rose' if by > 0 else 'fell'} by {figure(abs(by))}"
    return f"{what} {how}{named}."


def _causes(before: Snapshot, after: Snapshot, row: int, names: dict[Series, list[str]]) -> Iterator[tuple[float, str]]:
    """Each with its size."""
    for series, what in CAUSES.items():
        if (size := abs(change := after.weekly[series, row] - before.weekly[series, row]).sum()) > LEAST:
            yield size, _rose(what, change.sum(), names.get(series))
    for name, what in (("free", "Free stock"), ("safety_stock", "Safety stock")):
        if abs(change := getattr(after, name)[row] - getattr(before, name)[row]) > LEAST:
            yield abs(change), _rose(what, change)


def _needed_more(before: Snapshot, after: Snapshot, row: int) -> float:
    """How much more has to be ordered, were every order just what is lacking."""

    def lacking(run: Snapshot) -> float:
        totals = run.weekly[:, row].sum(axis=1)
        needs = totals[[Series.BOOKED, Series.PARENTS, Series.FORECAST, Series.OTHER]].sum()
        return float(needs + run.safety_stock[row] - run.free[row] - totals[Series.OPEN])

    return lacking(after) - lacking(before)


def _names(
    ids: Ints, places: dict[int, ItemLocation], first_line: int, last_line: int
) -> dict[int, dict[Series, list[str]]]:
    """By item-location: its new customer orders, and those of its parents whose plan changed."""
    names: dict[int, dict[Series, list[str]]] = defaultdict(lambda: defaultdict(list))
    lines = CustomerOrderLine.objects.filter(pk__gt=first_line, pk__lte=last_line, status="open")
    for pk, order in lines.order_by("order").values_list("item_location", "order").distinct():
        names[pk][Series.BOOKED].append(f"{order} is new")
    changed, parents = (
        {(places[pk].item_id, places[pk].location_id): places[pk] for pk in ids.tolist()},
        defaultdict(set),
    )
    for batch in batches({item for item, _ in changed}):
        for parent, component in BomLine.objects.filter(component__in=listed(batch)).values_list("parent", "component"):
            parents[component].add(parent)
    for (item, place), where in changed.items():
        above = [changed[parent, place].item.sku for parent in parents[item] if (parent, place) in changed]
        names[where.pk][Series.PARENTS] = sorted(above)
    return names


def plan_changes(user: User | None) -> Changes:
    if len(runs := list(PlanSnapshot.objects.all()[:2])) < 2:
        return Changes([])
    last, earlier = runs
    if abs(weeks_on := (monday(last.as_of) - monday(earlier.as_of)).days // 7) >= WEEKS:
        return Changes([])
    first = Snapshot.unpacked(bytes(earlier.figures))
    before, after = side_by_side(first, Snapshot.unpacked(bytes(last.figures)), weeks_on)
    moved = after.weekly[Series.NEW] - before.weekly[Series.NEW]
    rows = np.flatnonzero((abs(moved) > LEAST).any(axis=1))
    places = within(ItemLocation.objects.select_related("item", "location"), user, "location").in_bulk(
        after.ids[rows].tolist()
    )
    rows = rows[np.isin(after.ids[rows], list(places))]
    names, known = (
        _names(after.ids[rows], places, earlier.last_customer_line, last.last_customer_line),
        set(first.ids.tolist()),
    )
    found, start = [], monday(max(last.as_of, earlier.as_of))
    for row, pk in zip(rows.tolist(), after.ids[rows].tolist(), strict=True):
        causes = sorted(_causes(before, after, row, names[pk]), reverse=True)
        why = " ".join(words for _, words in causes)
        rest = float(moved[row].sum()) - _needed_more(before, after, row)
        typed = float((after.weekly[Series.FIRM, row] - before.weekly[Series.FIRM, row]).sum())
        if causes and min(abs(rest), abs(rest - typed)) > 1:
            why += (
                f" Stock, whole lots or fixed weeks take up the rest, so the balance after the last week is "
                f"{figure(abs(rest))} {'higher' if rest > 0 else 'lower'}."
            )
        why = why or "Its needs and supply are as they were, so a lot rule, a limit or the time fence did this."
        size = max(moved[row].clip(0).sum(), -moved[row].clip(max=0).sum())
        found.append(
            Change(
                where=places[pk],
                before=round(float(before.weekly[Series.NEW, row].sum()), 3),
                after=round(float(after.weekly[Series.NEW, row].sum()), 3),
                week=start + timedelta(7 * int((abs(moved[row]) > LEAST).argmax())),
                value=round(float(size) * float(places[pk].item.unit_cost or 0), 2),
                why=why if pk in known else "MRP plans it for the first time.",
            )
        )
    return Changes(sorted(found, key=lambda one: -one.value), earlier.made_at, last.made_at)

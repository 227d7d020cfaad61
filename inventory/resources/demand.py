from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from common.documents.tables import limits
from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column, DayOrMonth, Number, Whole
from common.documents.tables.describing import ITEM_CATEGORY, ITEM_COST, ITEM_NAME, ITEM_PRICE, LINE_VALUE, item_details
from common.documents.tables.frame import Cells, CodedFrame
from common.documents.tables.names import name_key
from common.methods.amounts import LARGEST
from common.methods.arrays import Ints
from inventory.models import Demand, Location
from inventory.resources import parallel_rows, row_kinds, sales_documents, sales_lines, weeks
from inventory.resources.columns import LOCATION, SKU
from inventory.resources.comparing import compare_demand, doubt_giant
from inventory.resources.row_units import settle_units
from inventory.selectors.access import within
from inventory.services.demand import DAY_BITS, NO_LINES, UNIT, DemandRows, demand_key, demand_store, month_keys
from inventory.services.item_locations import item_locations_ensure
from inventory.services.ledger import lock_stock

DESCRIBING = [ITEM_NAME, ITEM_PRICE, LINE_VALUE, ITEM_COST, ITEM_CATEGORY]
DATES = [
    *("invoice date", "sale date", "date sold", "transaction date", "txn date", "posting date", "pstng date"),
    *("created at", "purchase date", "date ordered", "billing date", "document date", "ship date", "shipped on"),
    *("week", "week starting", "week commencing", "year month", "year week", "datum", "buchungsdatum"),
]
QUANTITIES = [
    *("qty ordered", "quantity ordered", "order qty", "order quantity", "ordered quantity", "quantity purchased"),
    *("qty shipped", "quantity shipped", "shipped qty", "shipped quantity", "qty invoiced", "quantity invoiced"),
    *("invoiced qty", "billed quantity", "qty delivered", "delivered qty", "sales qty", "sales quantity", "sold qty"),
    *("net quantity", "net items sold", "unit sales", "qty issued", "issued qty", "qty in unit of entry"),
]
#: A larger file is a whole history, and is held against what is stored only in a preview.
COMPARED_UNASKED = 500_000


def _item_location_ids(frame: CodedFrame) -> Ints:
    item, place = (frame.columns[name] for name in ("sku", "location"))
    pairs, at = np.unique(item.codes.astype(np.int64) << 32 | place.codes, return_inverse=True)
    named = [(item.values[pair >> 32], place.values[pair & (2**32 - 1)]) for pair in pairs.tolist()]
    ids = item_locations_ensure(named)
    return np.array([ids[pair] for pair in named], np.int64)[at]


@register
class DemandHistory(Table):
    name = "demand"
    description = "What customers asked for, by day, week or month. It may also come with a column for each month."
    also_called = ["sales", "history", "usage"]
    after = ["item_locations"]
    wide, wide_key = ("date", "quantity"), ("sku", "location", *(column.name for column in DESCRIBING))
    adds_up = ("sku", "location", "date")
    also_reads = [*DESCRIBING, sales_lines.CANCELLED, sales_lines.STATE]
    columns = [
        SKU,
        LOCATION,
        Column(
            "date",
            DayOrMonth(),
            required=True,
            aliases=["month", "period", "day", "order date", "sales date"],
            further=DATES,
        ),
        Column(
            "quantity",
            Number(),
            required=True,
            aliases=["demand", "sales", "usage", "units sold", "qty sold", "quantity sold"],
            further=QUANTITIES,
            help="Negative is a return.",
        ),
        Column("lines", Whole(), aliases=["order lines", "hits"], help="How many order lines asked for it."),
    ]

    _names_weeks = False

    @classmethod
    def heeds(cls, label: str, texts: Sequence[str], answers: Mapping[str, str]) -> bool:
        return bool(parallel_rows.VERSIONS.fullmatch(name_key(label))) or sales_documents.heeds(label, texts, answers)

    def likeliest(self, name: str, cells: Cells) -> str:
        """A report that is grouped by item is the whole company's, so it goes to the one place that is no branch."""
        main = Location.objects.filter(active=True).exclude(kind=Location.Kind.BRANCH)
        return main.get().code if cells.derived.get("sku") == "headings" and main.count() == 1 else ""

    def sift(self, cells: Cells) -> None:
        self._names_weeks = weeks.names_weeks(cells)
        sales_lines.pass_over_cancelled(cells)
        row_kinds.pass_over_other_measures(self, cells)
        row_kinds.pass_over_other_movements(self, cells, signed=sales_lines.has_negatives(cells.columns["quantity"]))
        parallel_rows.doubt_measures(self, cells, "quantity")
        parallel_rows.doubt_versions(self, cells)
        sales_lines.pass_over_charges(self, cells)
        sales_documents.settle_repeats(self, cells)
        sales_documents.settle_credits(self, cells)
        settle_units(self, cells, ["quantity"])
        sales_lines.name_uncoded(self, cells)
        sales_lines.ask_about_money(self, cells)

    def described(self, cells: Cells) -> dict[str, dict[str, Any]]:
        return item_details(self, cells, "sku")

    def review(self, frame: CodedFrame) -> None:
        if self.answers.get("money") == "value":
            sales_lines.money_to_units(frame)
        sales_lines.settle_sign(frame, self.answers.get("negatives", ""), saved="negatives" in self.saved_answers)
        sales_lines.settle_strays(frame, self.answers.get("strays", ""), self.as_of)
        doubt_giant(frame, "quantity")

    def load_coded(self, frame: CodedFrame, *, replace: bool) -> None:
        # Shipping a customer order adds to demand too.
        lock_stock()
        rows = self._added_up(frame)
        frame.outcome.added_up("quantity", len(frame.numbers) - len(rows.key), "item, location and date")
        if not frame.outcome.faults:
            removed = self._meet_stored(frame, rows)
            demand_store(rows, frame.outcome, replace=replace)
            frame.outcome.closed += removed

    def _meet_stored(self, frame: CodedFrame, rows: DemandRows) -> int:
        """Hold the file against what is stored. Returns how many rows made way for days or weeks."""
        days, answer = weeks.days_of(frame), self.answers.get("weeks", "")
        is_named = self._names_weeks and not rows.whole_month.any()
        is_weekly = weeks.are_weeks(days, 1 if is_named else weeks.FEWEST_WEEKS)
        is_compared = self.previewed or len(frame.numbers) <= COMPARED_UNASKED
        if not len(rows.key) or not (is_compared or is_weekly or answer == "replace"):
            return 0
        places = rows.key >> DAY_BITS
        places = places[np.flatnonzero(np.diff(places, prepend=-1))]
        stored_days = compare_demand(frame, places, weekly=is_weekly)
        if not days or not stored_days or answer == "add" or weeks.are_weeks([*days, *stored_days], 1):
            return 0
        if is_weekly:
            return weeks.weeks_over_days(rows, places, days, frame.outcome, "replace" if is_named else answer)
        return weeks.days_over_weeks(rows, places, days, stored_days, frame.outcome, answer)

    def _added_up(self, frame: CodedFrame) -> DemandRows:
        dates, quantities, lines = frame.columns["date"], frame.columns["quantity"], frame.columns.get("lines")
        days = [value or (date.min, False) for value in dates.values]
        key = demand_key(_item_location_ids(frame), dates.spread([day.toordinal() for day, _ in days], np.int64))
        order = np.argsort(key, kind="stable")
        key, whole = key[order], dates.spread([whole for _, whole in days], bool)[order]

        def refuse(wrong: Ints, column: str, cause: str) -> None:
            for at in order[wrong[: limits.PROBLEMS]].tolist():
                frame.outcome.error(int(frame.numbers[at]), column, f"{days[dates.codes[at]][0]:%Y-%m} {cause}")

        mixed = np.flatnonzero(whole[1:] != whole[:-1])
        mixed = mixed[month_keys(key[mixed]) == month_keys(key[mixed + 1])]
        refuse(
            np.where(order[mixed] > order[mixed + 1], mixed, mixed + 1), "date", "is given both as a month and by day"
        )
        starts = np.flatnonzero(np.diff(key, prepend=-1))
        millionths = quantities.spread([int((value or 0) * UNIT) for value in quantities.values], np.int64)[order]
        too_large = np.abs(np.add.reduceat(millionths, starts, dtype=float)) > float(LARGEST) * UNIT
        refuse(starts[too_large], "quantity", f"adds up to more than the limit of {LARGEST:,}")
        counts = None
        if lines is not None:
            each = lines.spread([NO_LINES if value is None else value for value in lines.values], np.int64)[order]
            counts = np.where(np.maximum.reduceat(each, starts) < 0, NO_LINES, np.add.reduceat(each.clip(0), starts))
            refuse(starts[counts > 2**31 - 1], "lines", "adds up to too many lines")
        return DemandRows(key[starts], whole[starts], np.add.reduceat(millionths, starts), counts)

    def rows(self) -> Iterable[Sequence[Any]]:
        names = "item_location__item__sku", "item_location__location__code", "date"
        stored = within(self.narrowed(Demand.objects.order_by(*names)), self.user)
        for sku, location, day, whole, *rest in stored.values_list(*names, "whole_month", "quantity", "lines").iterator(
            20_000
        ):
            yield sku, location, f"{day:%Y-%m}" if whole else day, *rest

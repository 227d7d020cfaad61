"""Rows of a stock list that are not so many parcels: other days, the same stock again, and what cannot be used."""

import re

import numpy as np

from common.documents.tables.answers import answer_key
from common.documents.tables.aside import LATEST, days_of, keep_latest, listed, offer_all, offer_only, unanswered
from common.documents.tables.base import Table
from common.documents.tables.conventions import Ambiguous
from common.documents.tables.describing import rough_figures
from common.documents.tables.frame import Cells
from common.documents.tables.names import name_key
from common.documents.tables.periods import is_period
from common.documents.tables.rollups import row_keys, varies
from common.methods.arrays import Ints
from inventory.methods.row_kinds import Kind, kind_of
from inventory.resources.row_kinds import MOST_KINDS, Kinds, leave_out

SNAPSHOT = re.compile(r"snapshot.*|as(of|at)(date)?|(balance|report|extract)date|stichtag|(month|period)end")
#: Dates that tell one parcel or movement from another.
OF_A_PARCEL = re.compile(
    r"rec|last|exp|best|manuf|mfg|prod|creat|updat|modif|count|arriv|entry|post|trans|purchas|gr(n|date)|since|datein"
)
#: Other columns that do.
PARCELS = re.compile(
    r"pallet|serial|rack|shelf|slot|aisle|zone|loc|lpn|licen[cs]e|roll|container|receipt|grn|doc|package"
)
#: What an item has several of, so that a report which lists them gives its stock with each.
JOINED = re.compile(r"supplier|vendor|barcode|ean|upc|gtin|pricelist|category|channel|tag$")


def _parcels(table: Table, cells: Cells) -> Ints:
    others = [column for label, column in cells.aside.items() if PARCELS.search(name_key(label))]
    return row_keys(cells, [*table.adds_up, "lot", "expires_on", "bin"], others)


def settle_snapshots(table: Table, cells: Cells) -> None:
    """Stock on several days is a history, of which the last day holds. Parcels that came on several days add up."""
    for label, column in unanswered(table, cells):
        key, texts = name_key(label), [text for text in column.values[:50] if text]
        is_snapshot = bool(SNAPSHOT.fullmatch(key))
        is_dated = re.search("dat|day$|period|month|week", key) or all(
            re.search(r"\d[-/].+[-/]\d", text) for text in texts
        )
        if len(texts) < 2 or not (
            is_snapshot or (is_dated and all(map(is_period, texts)) and not OF_A_PARCEL.search(key))
        ):
            continue
        keys = row_keys(cells, table.adds_up) if is_snapshot else _parcels(table, cells)
        if not (rows := varies(keys, cells.aside[label].codes)).any():
            continue
        try:
            days = days_of(table, cells, label) if is_snapshot else None
        except Ambiguous:
            days = None
        if days is not None and days.all():
            cells.heeded(label)
            keep_latest(table, cells, label, days)
        else:
            cause = "has several dates for the same stock, whose rows were added up as if all were there at once"
            cells.outcome.doubt(cells.first(rows), label, cause)
            cells.outcome.offer(
                answer_key("only", label), LATEST, f"take only the latest {label} of each item and location"
            )
        offer_all(cells, label)


def settle_repeats(table: Table, cells: Cells) -> None:
    """Two parcels may well be the same size, but not nearly wherever an item has two rows."""
    if not cells.aside or (answer := table.answers.get("repeats")) == "keep":
        return
    keys, figures = _parcels(table, cells), rough_figures(table, cells, "on_hand")
    again, further = figures != 0, figures != 0
    further[np.unique(keys, return_index=True)[1]] = False
    again[np.unique(keys + 1j * figures, return_index=True)[1]] = False
    if not again.any() or (answer != "skip" and again.sum() < 0.8 * further.sum()):
        return
    labels = [label for label, column in cells.aside.items() if varies(keys, column.codes).any()]
    joined = [label for label in labels if JOINED.search(name_key(label))]
    if answer == "skip":
        cells.pass_over("they repeat an earlier row's stock", again)
    elif joined or (labels and len(np.unique(figures[again])) > 2):
        cause = f"tells apart rows with the same item, location and figure, and {cells.count(again)} counted again"
        cells.outcome.doubt(cells.first(again), (joined or labels)[0], cause)
        cells.outcome.offer("repeats", "skip", "count each item's stock once")
        cells.outcome.offer("repeats", "keep", "add those rows up")


def pass_over_shares(table: Table, cells: Cells) -> None:
    """What is available and what is allocated are both within what is on hand."""
    for label, column in unanswered(table, cells):
        kinds = {text: kind_of(text) for text in column.held()} if len(column.values) <= MOST_KINDS else {}
        if Kind.HELD in kinds.values():
            others = [text for text, kind in kinds.items() if kind in (Kind.SHARE, Kind.OTHER)]
            # In a list of states, "On hand" is one beside "Reserved", and then the figures do not agree.
            if _are_within(table, cells, label, kinds):
                leave_out(cells, label, others)
            elif others:
                cells.outcome.doubt(None, label, f"has rows of {listed(others)}, which were added to those on hand")
                offer_only(cells, label, [text for text in kinds if text not in others])
                offer_all(cells, label)


def _are_within(table: Table, cells: Cells, label: str, kinds: Kinds) -> bool:
    keys, figures = row_keys(cells, table.adds_up), rough_figures(table, cells, "on_hand")
    of_rows = cells.aside[label].spread([kinds.get(text) for text in cells.aside[label].values], object)
    held, shares = (np.bincount(keys, figures * (of_rows == kind)) for kind in (Kind.HELD, Kind.SHARE))
    return bool(np.allclose(held, shares))


def doubt_unusable(table: Table, cells: Cells) -> None:
    for label, column in unanswered(table, cells):
        texts = column.held() if len(column.values) <= MOST_KINDS else []
        unusable = [text for text in texts if kind_of(text) is Kind.UNUSABLE]
        if (
            unusable
            and (rows := column.where(unusable.__contains__) & (rough_figures(table, cells, "on_hand") > 0)).any()
        ):
            cause = f"is {listed(unusable)} in {cells.count(rows)}, which counted as stock that can be used"
            cells.outcome.doubt(cells.first(rows), label, cause)
            offer_only(cells, label, [text for text in texts if text not in unusable])
            offer_all(cells, label)

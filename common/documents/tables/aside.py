"""The columns that stand for none of a table's. Where rows add up, such a column may say that they should not."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.documents.tables import limits
from common.documents.tables.answers import answer_key, answer_to, topic_of
from common.documents.tables.base import Table
from common.documents.tables.columns import as_text
from common.documents.tables.conventions import DATES, Ambiguous, interpret
from common.documents.tables.frame import SHOWN, Cells, Coded, Question
from common.documents.tables.layout import Layout
from common.documents.tables.names import name_key
from common.documents.tables.rollups import has_total_label, row_keys
from common.methods.arrays import Bools, Ints

ALL, LATEST = "all", "latest"
YEAR = re.compile(r"(calendar|sales|fiscal|financial)?(year|yr|fy)|jahr|année|año")


class Aside:
    """It is given a sheet's records a batch at a time."""

    def __init__(self, kind: type[Table], layout: Layout, answers: Mapping[str, str]) -> None:
        self.kind, self.labels, self.answers = kind, layout.labels, answers
        places = layout.unknown if kind.adds_up or kind.looks_aside else []
        self.seen: dict[int, dict[Any, int]] = {at: defaultdict(count().__next__) for at in places}
        self.parts: dict[int, list[NDArray[np.int32]]] = {at: [np.empty(0, np.int32)] for at in places}
        self.room = limits.ASIDE_CELLS

    def take(self, columns: Sequence[tuple[Any, ...]]) -> None:
        for at, seen in self.seen.items():
            self.parts[at].append(np.fromiter(map(seen.__getitem__, columns[at]), np.int32, len(columns[at])))
        if self.room > 0:
            self.room -= len(self.seen) * len(columns[0])
            if self.room <= 0:
                self.seen = {at: seen for at, seen in self.seen.items() if self._matters(at)}

    def columns(self, kept: Any) -> dict[str, Coded]:
        return {self.labels[at]: Coded(self._texts(at), np.concatenate(self.parts[at])[kept]) for at in self.seen}

    def _texts(self, at: int) -> list[str]:
        return [(cell if isinstance(cell, str) else as_text(cell)).strip() for cell in self.seen[at]]

    def _matters(self, at: int) -> bool:
        label, texts = self.labels[at], self._texts(at)
        is_asked_for = answer_key("only", label) in self.answers or self.answers.get("totals") == "skip"
        is_telling = bool(YEAR.fullmatch(name_key(label))) or has_total_label(texts)
        return is_asked_for or is_telling or self.kind.heeds(label, texts, self.answers)


def unanswered(table: Table, cells: Cells) -> list[tuple[str, Coded]]:
    """The columns set aside of which no one has said which rows count."""
    return [(label, column) for label, column in cells.aside.items() if not answer_to(table.answers, "only", label)]


def continued(cells: Cells, column: Coded) -> Coded:
    """With a document's value in each of its lines."""
    if not cells.continued:
        return column
    inherits = np.isin(cells.numbers, cells.continued) & ~column.where(bool)
    return Coded(column.values, column.codes[np.maximum.accumulate(np.arange(len(inherits)) * ~inherits)])


def listed(values: Sequence[str]) -> str:
    return ", ".join([*(repr(value[:40]) for value in values[:SHOWN]), *["…"] * (len(values) > SHOWN)])


def offer_only(cells: Cells, label: str, values: Sequence[str]) -> None:
    if 0 < len(answer := "|".join(values)) <= 200:
        cells.outcome.offer(answer_key("only", label), answer, f"take only the rows whose {label} is {listed(values)}")


def offer_all(cells: Cells, label: str) -> None:
    cells.outcome.offer(answer_key("only", label), ALL, f"take every row, whatever its {label}")


def keep_only(table: Table, cells: Cells) -> None:
    """Carry out what was said with `only`."""
    read = {label: name for name, label in cells.labels.items() if name in cells.columns}
    keys = {answer_key("only", label) for label in (*cells.aside, *read)}
    for key in (key for key, answer in table.answers.items() if answer and topic_of(key) == "only" and key not in keys):
        cells.outcome.warn(None, "", f"has no column {key.partition(':')[2]!r} to choose its rows by")
    for label in [*cells.aside, *read]:
        if (answer := answer_to(table.answers, "only", label)) in ("", ALL):
            continue
        cells.heeded(label)
        if answer == LATEST and label in cells.aside:
            _keep_latest_or_ask(table, cells, label)
            continue
        wanted = {part.strip() for part in answer.casefold().split("|")}
        column = continued(cells, cells.aside[label]) if label in cells.aside else cells.columns[read[label]]
        others = column.spread([as_text(text).casefold() not in wanted for text in column.values], bool)
        if others.all() and len(others):
            cells.outcome.doubt(None, label, f"is {answer!r} in no row, so none was taken")
        cells.pass_over(f"{label} is not {answer}", others)


def days_of(table: Table, cells: Cells, label: str) -> Ints:
    """By row, the rank of its date among the column's, or 0 without one. Raises `Ambiguous`."""
    column, answer = cells.aside[label], answer_to(table.answers, DATES, label)
    read = interpret(DATES, column.values, answer, comma_separated=cells.comma_separated, today=table.as_of)
    texts = [value.isoformat() if hasattr(value, "isoformat") else "" for value in read]
    ranks = {text: rank for rank, text in enumerate(sorted({"", *texts}))}
    return column.spread([ranks[text] for text in texts], np.int64)


def keep_latest(table: Table, cells: Cells, label: str, days: Ints) -> None:
    keys = row_keys(cells, table.adds_up)
    latest = np.zeros(keys.max(initial=0) + 1, np.int64)
    np.maximum.at(latest, keys, days)
    earlier: Bools = days < latest[keys]
    if (old := ~earlier & (days < days.max(initial=0))).any():
        cause = f"ends before the sheet's last date for the items of {cells.count(old)}, which may since have run out"
        cells.outcome.doubt(cells.first(old), label, cause)
    cells.pass_over(f"the same item and location has a later {label}", earlier)


def _keep_latest_or_ask(table: Table, cells: Cells, label: str) -> None:
    try:
        days = days_of(table, cells, label)
    except Ambiguous as doubt:
        column, outcome = cells.aside[label], cells.outcome
        row, key = cells.first(column.codes == doubt.at), answer_key(DATES, label)
        value = column.values[doubt.at]
        outcome.questions.append(
            Question(outcome.source, row, label, DATES, value, doubt.options, key, doubt.cause, doubt.likely)
        )
        return
    if len(days) and not days.all():
        cells.outcome.error(cells.first(days == 0), label, "is not a date, so the latest cannot be told")
    keep_latest(table, cells, label, days)

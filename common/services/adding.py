"""What a sheet leaves to be supplied: a column that is the same in every row, and records that it only names."""

from typing import Any

import numpy as np

from common.documents.tables.answers import answer_to
from common.documents.tables.base import TABLES, Table
from common.documents.tables.columns import Reference, Text, Unknown
from common.documents.tables.frame import SHOWN, Cells, Frame, Outcome
from common.documents.tables.marks import ERRORS, UNSAVED
from common.methods.amounts import figure
from common.methods.wording import counted

#: The location of a company that has never needed to name one.
FIRST_LOCATION = "MAIN"


def columns_supply(table: Table, cells: Cells) -> bool:
    """Whether every required column is there now."""
    outcome = cells.outcome
    for name, column in table.fields.items():
        if column.may_be_implied and name in cells.labels and "" in cells.columns[name].values:
            _supply_blanks(table, cells, name)
        if not column.required or name in cells.columns:
            continue
        value, why = answer_to(table.answers, "every", name), "as was said"
        if not value and not isinstance(column.widget, Reference):
            # The table's own shape stands in for it.
            continue
        if not value and isinstance(column.widget, Reference):
            codes = list(column.widget.model._default_manager.filter(active=True).values_list("code", flat=True)[:4])
            if len(codes) > 1:
                outcome.lacks.append(name)
                advice = f"say on the page or with --every {name}=CODE which it is in every row"
                if likely := table.likeliest(name, cells):
                    cells.fill(name, likely)
                    outcome.doubt(None, "", f"has no {name}, and was taken to be all at {likely}; if not, {advice}")
                    continue
                known = ", ".join([*codes[:3], *["…"] * (len(codes) > 3)])
                cause = f"this required column is missing, and there are several ({known}); add it, or {advice}"
                outcome.error(cells.header_row, name, cause)
                return False
            if not codes and not column.may_be_implied:
                outcome.error(cells.header_row, name, f"this required column is missing, and there is no {name} yet")
                return False
            value, why = codes[0] if codes else FIRST_LOCATION, "the only one"
        cells.fill(name, value)
        outcome.step("", f"has no {name}, so every row was given {value}, {why}")
    return True


def _supply_blanks(table: Table, cells: Cells, name: str) -> None:
    """A shop's export names a location only for what was sold over a counter."""
    column, value = cells.columns[name], answer_to(table.answers, "every", name)
    if not any(cell != "" for cell in column.values):
        del cells.columns[name], cells.labels[name]
    elif value:
        column.values = [value if cell == "" else cell for cell in column.values]
        cells.outcome.step(cells.labels[name], f"was given {value} wherever it is empty, as was said")
    else:
        cells.outcome.lacks.append(name)
        cells.outcome.warn(
            None, cells.labels[name], f"has empty cells; give them one on the page, or --every {name}=CODE"
        )


def _makers(table: Table, cells: Cells) -> dict[type[Table], list[str]]:
    """The tables whose records the sheet could add, and the columns that name them."""
    found: dict[type[Table], list[str]] = {}
    for name in cells.columns:
        if isinstance(widget := table.readable[name].widget, Reference):
            for kind in TABLES.values():
                if kind.added_by and getattr(kind, "model", None) is widget.model:
                    found.setdefault(kind, []).append(name)
    return found


def _unknown(table: Table, cells: Cells, names: list[str]) -> dict[str, tuple[str, str]]:
    """The code and the name of each record that is named but not stored, by its code in lower case."""
    found: dict[str, tuple[str, str]] = {}
    for name in names:
        widget, column = table.readable[name].widget, cells.columns[name]
        assert isinstance(widget, Reference)
        widget.prepare(suggest=False)
        for value in (column.values[code] for code in np.unique(column.codes).tolist()):
            try:
                if value not in ("", UNSAVED) and value not in ERRORS:
                    widget.clean(value)
            except Unknown as unknown:
                code, title = widget.parts(unknown.code)
                if len(code) <= 64:
                    found.setdefault(code.casefold(), (code, title))
            except ValueError:
                continue
    return found


def unknown_offer(table: Table, cells: Cells) -> None:
    """For a sheet with errors: the remedies for those that are about unknown records."""
    counts = {kind: len(_unknown(table, cells, names)) for kind, names in _makers(table, cells).items()}
    if parts := [counted(count, kind.name.removesuffix("s")) for kind, count in counts.items() if count]:
        these = "this" if sum(counts.values()) == 1 else "these"
        cells.outcome.offer("unknown", "add", f"add {these} {' and '.join(parts)}".replace("this 1 ", "this "))
        if any(count and kind.name != "locations" for kind, count in counts.items()):
            cells.outcome.offer("unknown", "skip", "leave out the rows that name something unknown")


def unknown_add(table: Table, cells: Cells) -> None:
    """Make the records that the rows name, if that was asked for, through their own table and its checks."""
    if (answer := table.answers.get("unknown")) not in ("add", "first"):
        return
    for kind, names in _makers(table, cells).items():
        maker: Any = kind(table.user)
        if (answer == "first" and maker.model.objects.exists()) or not (unknown := _unknown(table, cells, names)):
            continue
        if kind.name == "locations" and list(maker.model.objects.values_list("code", "name")[:2]) == [
            (FIRST_LOCATION, "")
        ]:
            cause = f"names another location than {FIRST_LOCATION}, where all is so far"
            cells.outcome.doubt(None, "", f"{cause}; if it is the same place, pass the column over instead")
        described = table.described(cells) if kind.name == "items" else {}
        rows = [
            {kind.added_by: code, "name": title or None} | described.get(key, {})
            for key, (code, title) in unknown.items()
        ]
        columns = {name: [row.get(name) for row in rows] for name in maker.fields if any(row.get(name) for row in rows)}
        for name, values in columns.items():
            if type(widget := maker.fields[name].widget) is Text:
                columns[name] = [value and value.replace("\0", "")[: widget.max_length] for value in values]
        made = Outcome(kind.name, cells.outcome.source)
        maker.load(Frame(columns, [cells.header_row] * len(rows), made), replace=False)
        cells.outcome.errors += made.errors
        cells.outcome.added[kind.name] = made.new
        shown = [_in_words(row, kind.added_by) for row in rows[:SHOWN]]
        more = f", and {len(rows) - SHOWN:,} more" if len(rows) > SHOWN else ""
        noun = counted(len(rows), f"new {kind.name.removesuffix('s')}")
        cells.outcome.warn(None, "", f"names {noun}, made from it: {'; '.join(shown)}{more}", "added")


def _in_words(row: dict[str, Any], code: str) -> str:
    words = " ".join(dict.fromkeys(filter(None, [row[code], row["name"]])))[:60]
    return f"{words} at {figure(row['unit_price'], 2)}" if "unit_price" in row else words

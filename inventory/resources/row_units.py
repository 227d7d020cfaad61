"""A column of units beside the figures. Boxes and pieces do not add up, and a dozen is not one."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from common.documents.tables.aside import listed
from common.documents.tables.base import Table
from common.documents.tables.columns import Reference, as_text
from common.documents.tables.frame import Cells
from common.documents.tables.names import name_key
from common.documents.tables.rollups import row_keys, varies
from inventory.methods.row_kinds import pieces_in, unit_key
from inventory.models import Item

UNITS = re.compile(
    r"(order|entry|line|stock|base)?(uom|um|units?|unitofmeasure(code)?)|(sales|selling)(uom|unit)|unitofentry|einheit"
)
#: A column with more values than this holds something else.
MOST_UNITS = 400


def is_unit_column(label: str) -> bool:
    return bool(UNITS.fullmatch(name_key(label)))


def _own_units(table: Table, cells: Cells) -> list[str]:
    """For each value of the sku column, its item's unit as it is stored, or nothing."""
    widget = table.readable["sku"].widget
    assert isinstance(widget, Reference)
    units = {sku.casefold(): unit for sku, unit in Item.objects.values_list("sku", "unit")}
    return [units.get(widget.parts(as_text(value))[0].casefold(), "") for value in cells.columns["sku"].values]


def settle_units(table: Table, cells: Cells, quantities: Sequence[str]) -> None:
    labels = [label for label in cells.aside if is_unit_column(label)]
    if not labels or table.answers.get("units") == "keep":
        return
    # A base unit beside a selling unit does not say which of them the figure is in, so the first speaks.
    label, column, skus = labels[0], cells.aside[labels[0]], cells.columns["sku"]
    if len(column.values) > MOST_UNITS or not all(re.search(r"[^\W\d]|^-?$", text) for text in column.values):
        return
    if {unit_key(text) for text in column.values} <= {"", "ea"}:
        return
    stored, ids = _own_units(table, cells), {"": 0, "ea": 1}
    unit = column.spread([ids.setdefault(unit_key(text), len(ids)) for text in column.values], np.int32)
    own = skus.spread([ids.setdefault(unit_key(text), len(ids)) for text in stored], np.int32)
    size = column.spread([pieces_in(text) or 0 for text in column.values], np.int32)
    packed = (size > 1) & (own <= ids["ea"])
    if table.answers.get("units") == "convert" and packed.any():
        for pieces in np.unique(size[packed]).tolist():
            for name in quantities:
                cells.scale(name, packed & (size == pieces), pieces)
            cells.scale("unit_cost", packed & (size == pieces), 1 / Decimal(pieces))
        cells.heeded(label)
        cells.outcome.step(label, f"had {listed(column.only(packed).held())} turned into pieces")
        unit[packed], packed = ids["ea"], np.zeros(len(packed), bool)
    given, mixed = unit > 0, np.zeros(len(unit), bool)
    mixed[given] = varies(row_keys(cells, ["sku"])[given], unit[given])
    # An item that has the default unit may never have been given its own.
    is_stated = skus.spread([text not in ("", Item._meta.get_field("unit").get_default()) for text in stored], bool)
    if (rows := mixed | packed | (given & is_stated & (unit != own))).any():
        what = "more than one unit for an item" if mixed.any() else "another unit than the item is kept in"
        cause = f"has {what} ({listed(column.only(rows).held())}), and the figures were taken as they stand"
        cells.outcome.doubt(cells.first(rows), label, cause)
        if packed.any():
            cells.outcome.offer("units", "convert", "turn the packs into pieces")
        cells.outcome.offer("units", "keep", "take the figures as they stand, whatever their unit")

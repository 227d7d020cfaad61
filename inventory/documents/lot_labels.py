"""GS1 labels for lots, two across and seven down on A4."""

import io
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

import numpy as np
import zxingcpp
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from common.documents.pdf import write_line
from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from inventory.methods.barcodes import is_gtin
from inventory.methods.scans import MEASURES, Scan, element_string
from inventory.models import Item, Lot

ACROSS, DOWN = 2, 7
WIDTH, HEIGHT = A4[0] / ACROSS, A4[1] / DOWN
EDGE = 6 * mm
#: Narrower bars than these do not print cleanly on an office printer.
NARROWEST = 0.19 * mm


def _elements(item: Item, lot: Lot | None, quantity: Decimal | None) -> list[tuple[str, str]]:
    by_gtin, unit = is_gtin(item.barcode), item.unit.lower()
    measured = (quantity, unit) if quantity and unit in MEASURES.values() else None
    scan = Scan(
        code=item.barcode if by_gtin else item.sku,
        lot=lot.code if lot else "",
        expires_on=lot.expires_on if lot else None,
        count=None if measured else quantity,
        measure=measured,
    )
    try:
        return element_string(scan, by_gtin=by_gtin)
    except ValueError as error:
        raise Refused(str(error)) from None


def _draw(canvas: Any, elements: Sequence[tuple[str, str]], square: bool, x: float, y: float) -> None:
    data = "".join(f"[{ai}]{value}" for ai, value in elements)
    kind = zxingcpp.BarcodeFormat.DataMatrix if square else zxingcpp.BarcodeFormat.Code128
    try:
        symbol = zxingcpp.create_barcode(data, kind, gs1=True, force_square=square)
    except ValueError:
        raise Refused("That is too much for this kind of code. Choose GS1 DataMatrix.") from None
    cells = np.asarray(symbol.to_image(add_quiet_zones=False))[:: -1 if square else 10**6] == 0
    across = 17 * mm / len(cells) if square else min(0.38 * mm, (WIDTH - 2 * EDGE) / cells.shape[1])
    if across < NARROWEST:
        raise Refused("That is too long for GS1-128 on this label. Choose GS1 DataMatrix.")
    path, high = canvas.beginPath(), 17 * mm / len(cells)
    for row, line in enumerate(cells.tolist()):
        left = x
        for dark, run in groupby(line):
            width = across * len(list(run))
            if dark:
                path.rect(left, y + row * high, width, high)
            left += width
    canvas.drawPath(path, stroke=0, fill=1)


def lot_labels_pdf(labels: Sequence[tuple[Item, Lot | None, Decimal | None]], *, square: bool) -> bytes:
    """An item without a GTIN is named by its SKU, under the identifier that GS1 leaves to each company."""
    out, room = io.BytesIO(), WIDTH - 2 * EDGE
    canvas = Canvas(out, pagesize=A4)
    canvas.setTitle("GS1 labels")
    for number, (item, lot, quantity) in enumerate(labels):
        if number and not number % (ACROSS * DOWN):
            canvas.showPage()
        x, top = number % ACROSS * WIDTH + EDGE, A4[1] - number // ACROSS % DOWN * HEIGHT
        elements = _elements(item, lot, quantity)
        facts = [
            lot and f"Lot {lot}",
            lot and lot.expires_on and f"Use by {dated(lot.expires_on)}",
            quantity and f"{exact(quantity)} {item.unit}",
        ]
        write_line(canvas, x, top - 7 * mm, item.sku, 10, room, bold=True)
        write_line(canvas, x, top - 10.5 * mm, item.name, 7.5, room)
        write_line(canvas, x, top - 14.5 * mm, " · ".join(str(fact) for fact in facts if fact), 9, room, bold=True)
        _draw(canvas, elements, square, x, top - 34 * mm)
        write_line(canvas, x, top - 38 * mm, "".join(f"({ai}){value}" for ai, value in elements), 7, room, bold=True)
    canvas.save()
    return out.getvalue()

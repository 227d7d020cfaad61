"""Item labels, three across and eight down on A4."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import zxingcpp
from reportlab.graphics.barcode import createBarcodeDrawing
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from common.documents.pdf import write_line
from common.methods.errors import Refused
from inventory.methods.barcodes import is_gtin
from inventory.models import Item

ACROSS, DOWN = 3, 8
WIDTH, HEIGHT = A4[0] / ACROSS, A4[1] / DOWN
EDGE, SQUARE = 5 * mm, 20 * mm


def _symbol(canvas: Any, code: str, symbol: str, x: float, y: float) -> None:
    if symbol == "datamatrix":
        # ReportLab's own Data Matrix ends some codes with a null character.
        matrix = zxingcpp.create_barcode(code, zxingcpp.BarcodeFormat.DataMatrix, force_square=True)
        cells = np.asarray(matrix.to_image(add_quiet_zones=False))
        side, path = SQUARE * 0.8 / len(cells), canvas.beginPath()
        for row, column in np.argwhere(cells[::-1] == 0):
            path.rect(x + column * side, y + row * side, side, side)
        canvas.drawPath(path, stroke=0, fill=1)
    elif symbol == "qr":
        createBarcodeDrawing("QR", value=code, width=SQUARE, height=SQUARE, barBorder=1).drawOn(canvas, x, y)
    elif is_gtin(code) and len(code) < 14:
        name = {8: "EAN8", 12: "UPCA", 13: "EAN13"}[len(code)]
        createBarcodeDrawing(name, value=code[:-1], barHeight=17 * mm).drawOn(canvas, x, y)
    else:
        bars = createBarcodeDrawing("Code128", value=code, barHeight=15 * mm, barWidth=0.33 * mm, quiet=False)
        bars.scale(min(1, (WIDTH - 2 * EDGE) / bars.width), 1)
        bars.drawOn(canvas, x, y)


def labels_pdf(items: Sequence[Item], symbol: str) -> bytes:
    """Each label carries the item's bar code, or its SKU where it has none."""
    out = io.BytesIO()
    canvas = Canvas(out, pagesize=A4)
    canvas.setTitle("Item labels")
    for number, item in enumerate(items):
        code = item.barcode or item.sku
        if symbol != "qr" and not (code.isascii() and code.isprintable()):
            raise Refused(f"{code} has letters that only a QR code can carry. Choose QR.")
        if number and not number % (ACROSS * DOWN):
            canvas.showPage()
        x, top = number % ACROSS * WIDTH + EDGE, A4[1] - number // ACROSS % DOWN * HEIGHT
        write_line(canvas, x, top - 7 * mm, item.sku, 10, WIDTH - 2 * EDGE, bold=True)
        write_line(canvas, x, top - 10.5 * mm, item.name, 7.5, WIDTH - 2 * EDGE)
        _symbol(canvas, code, symbol, x, top - 33 * mm)
    canvas.save()
    return out.getvalue()

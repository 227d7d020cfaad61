"""Kanban cards, two across and four down on A4. Import this only to print: ReportLab is slow to load."""

import io

from reportlab.graphics.barcode import createBarcodeDrawing
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from common.documents.pdf import write_line
from common.methods.amounts import exact
from manufacturing.models import KanbanLoop

ACROSS, DOWN, MARGIN, EDGE = 2, 4, 8 * mm, 6 * mm
WIDTH, HEIGHT = (A4[0] - 2 * MARGIN) / ACROSS, (A4[1] - 2 * MARGIN) / DOWN
INSIDE = WIDTH - 2 * EDGE


def cards_pdf(loop: KanbanLoop, source: str) -> bytes:
    out, where, cards = io.BytesIO(), loop.item_location, list(loop.cards.all())
    canvas = Canvas(out, pagesize=A4)
    canvas.setTitle(str(loop))
    facts = {
        "Container": f"{exact(loop.container)} {where.item.unit}",
        "From": source,
        "To": loop.used_at or str(where.location),
    }
    for at, card in enumerate(cards):
        if at and not at % (ACROSS * DOWN):
            canvas.showPage()
        left, top = MARGIN + at % ACROSS * WIDTH, A4[1] - MARGIN - at // ACROSS % DOWN * HEIGHT
        canvas.setDash(2, 2)
        canvas.rect(left, top - HEIGHT, WIDTH, HEIGHT)
        x = left + EDGE
        write_line(canvas, x, top - 8 * mm, f"Kanban at {where.location}, card {card.number}", 8, INSIDE)
        write_line(canvas, x, top - 16 * mm, where.item.sku, 18, INSIDE, bold=True)
        write_line(canvas, x, top - 21 * mm, where.item.name, 9, INSIDE)
        for row, (label, value) in enumerate(facts.items()):
            y = top - (29 + 5 * row) * mm
            write_line(canvas, x, y, label, 8, 18 * mm)
            write_line(canvas, x + 19 * mm, y, value, 10, INSIDE - 19 * mm, bold=not row)
        bars = createBarcodeDrawing("Code128", value=card.code, barHeight=14 * mm, barWidth=0.4 * mm, quiet=False)
        bars.scale(min(1, INSIDE / bars.width), 1)
        bars.drawOn(canvas, x, top - 58 * mm)
        write_line(canvas, x, top - 63 * mm, f"{card.code}: scan when the container is empty", 8, INSIDE)
    canvas.save()
    return out.getvalue()

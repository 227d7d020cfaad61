"""Printed documents, with ReportLab. Import this only where one is made: it is slow to load."""

import io
from collections.abc import Collection, Sequence
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from common.documents.fonts import font, stretches

MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN - 12


def text(words: object, *, size: float = 9, bold: bool = False, right: bool = False, after: float = 0) -> Paragraph:
    """A paragraph. ReportLab reads markup, so the words are escaped."""
    style = ParagraphStyle(
        "text", fontName=font(bold=bold), fontSize=size, leading=size * 1.35, alignment=2 * right, spaceAfter=after
    )
    parts = stretches(str(words), bold=bold)
    markup = "".join(f'<font name="{name}">{escape(part)}</font>' for name, part in parts)
    return Paragraph(markup.replace("\n", "<br/>"), style)


def write_line(canvas: Any, x: float, y: float, words: str, size: float, width: float, bold: bool = False) -> None:
    """One line on a canvas. Bold words, which are codes and figures, shrink to fit; plain ones are cut."""

    def length(words: str) -> float:
        return sum(pdfmetrics.stringWidth(part, name, size) for name, part in stretches(words, bold=bold))

    words = " ".join(words.split())
    while not bold and length(words) > width:
        words = words[:-1]
    line, fitted = canvas.beginText(x, y), size * min(1, width / max(length(words), 1))
    for name, part in stretches(words, bold=bold):
        line.setFont(name, fitted)
        line.textOut(part)
    canvas.drawText(line)


def blocks(parts: dict[str, str]) -> Table:
    """Headed blocks side by side, such as addresses."""
    cells = [[text(heading, size=8, bold=True), text(body)] for heading, body in parts.items()]
    style = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    return Table([cells], [WIDTH / len(cells)] * len(cells), style=style, spaceAfter=5 * mm, splitInRow=1)


def grid(
    header: Sequence[str], rows: Sequence[Sequence[object]], widths: Sequence[float], right: Collection[int]
) -> Table:
    """A table whose header repeats on every page. `widths` are shares; `right` names the columns of figures."""
    cells = [
        [text(cell, size=8.5, bold=row is header, right=at in right) for at, cell in enumerate(row)]
        for row in [header, *rows]
    ]
    style = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, colors.lightgrey),
        ("BACKGROUND", (0, 0), (-1, 0), colors.whitesmoke),
    ]
    return Table(cells, [WIDTH * w / sum(widths) for w in widths], repeatRows=1, style=style, spaceAfter=4 * mm)


def document(title: str, parts: Sequence[Any]) -> bytes:
    def footer(canvas: Any, page: Any) -> None:
        write_line(canvas, MARGIN + 6, 10 * mm, f"{title}, page {page.page}", 8, WIDTH)

    out = io.BytesIO()
    margins = dict.fromkeys(["leftMargin", "rightMargin", "topMargin", "bottomMargin"], MARGIN)
    SimpleDocTemplate(out, pagesize=A4, title=title, **margins).build(
        [text(title, size=18, bold=True, after=5 * mm), *parts], footer, footer
    )
    return out.getvalue()

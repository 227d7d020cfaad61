"""Printed documents, with ReportLab. Import this only where one is made: it is slow to load."""

import io
from collections.abc import Collection, Sequence
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from django.conf import settings
from django.contrib.staticfiles import finders
from filelock import FileLock
from fontTools.ttLib import TTFont as FontFile
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN - 12


@cache
def font(*, bold: bool = False) -> str:
    """The pages' own typeface. PDF's built-in fonts lack most accented letters, Greek and Cyrillic."""
    name = "Inter-SemiBold" if bold else "Inter-Regular"
    path = settings.FILLRATE_HOME / "fonts" / f"{name}.ttf"
    path.parent.mkdir(exist_ok=True)
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            # Unpacking a web font takes seconds, so it is done once.
            face = FontFile(finders.find(f"unfold/fonts/inter/{name}.woff2"), recalcBBoxes=False)
            face.flavor = None
            face.save(path.with_suffix(".new"))
            path.with_suffix(".new").replace(path)
    pdfmetrics.registerFont(TTFont(name, str(path)))
    return name


def text(words: object, *, size: float = 9, bold: bool = False, right: bool = False, after: float = 0) -> Paragraph:
    """A paragraph. ReportLab reads markup, so the words are escaped."""
    style = ParagraphStyle(
        "text", fontName=font(bold=bold), fontSize=size, leading=size * 1.35, alignment=2 * right, spaceAfter=after
    )
    return Paragraph(escape(str(words)).replace("\n", "<br/>"), style)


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
        canvas.setFont(font(), 8)
        canvas.drawRightString(A4[0] - MARGIN, 10 * mm, f"{title}, page {page.page}")

    out = io.BytesIO()
    margins = dict.fromkeys(["leftMargin", "rightMargin", "topMargin", "bottomMargin"], MARGIN)
    SimpleDocTemplate(out, pagesize=A4, title=title, **margins).build(
        [text(title, size=18, bold=True, after=5 * mm), *parts], footer, footer
    )
    return out.getvalue()

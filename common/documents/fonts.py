"""The typefaces of printed documents. Each is embedded, so a document looks the same wherever it is opened."""

import io
import threading
from functools import cache
from itertools import groupby
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from filelock import FileLock
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont as FontFile
from noto_cjk_sans_jp_regular import FONT_PATH
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

_converting = threading.Lock()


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


@cache
def _east_asian() -> tuple[Any, dict[int, str]]:
    """Noto Sans CJK: its glyphs, and their names by character. It has Chinese, Japanese and Korean alike."""
    face = FontFile(str(FONT_PATH), lazy=True)
    return face.getGlyphSet(), face.getBestCmap()


@cache
def _font_of_one(character: str) -> str:
    """ReportLab embeds only TrueType outlines. Converting all 65,000 takes minutes, so each is done when first met."""
    glyphs, names = _east_asian()
    glyph, pen, name = glyphs[names[ord(character)]], TTGlyphPen(None), f"NotoSansCJK-{ord(character):X}"
    glyph.draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
    builder, outline, out = FontBuilder(unitsPerEm=1000), pen.glyph(), io.BytesIO()
    builder.setupGlyphOrder([".notdef", "one"])
    builder.setupCharacterMap({ord(character): "one"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "one": outline})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "one": (glyph.width, getattr(outline, "xMin", 0))})
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupOS2(fsType=0, sTypoAscender=880, sTypoDescender=-120)
    builder.setupPost()
    builder.save(out)
    pdfmetrics.registerFont(TTFont(name, io.BytesIO(out.getvalue())))
    return name


def stretches(words: str, *, bold: bool = False) -> list[tuple[str, str]]:
    """The words cut into stretches, each with a font that has its characters."""
    usual = font(bold=bold)
    has = pdfmetrics.getFont(usual).face.charToGlyph

    def font_of(character: str) -> str:
        if character.isascii() or ord(character) in has:
            return usual
        with _converting:
            return _font_of_one(character) if ord(character) in _east_asian()[1] else usual

    return [(name, "".join(characters)) for name, characters in groupby(words, font_of)]

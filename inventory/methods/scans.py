"""What scanners and RFID readers send: plain codes, GS1 element strings, and SGTIN tags."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from inventory.methods.barcodes import barcode_problem

SEPARATOR = "\x1d"
#: What scanners type in place of that control character.
STAND_INS = re.compile(r"<GS>|\{GS}|\[GS]|␝|\^]", re.IGNORECASE)
#: The prefixes that say "GS1 data follows": for GS1-128, DataMatrix, QR and DataBar.
GS1_SYMBOL = re.compile(r"\](C1|d2|Q3|e0)")
IN_BRACKETS = re.compile(r"\(\d{2,4}\).+")
BARE = re.compile(r"0[12](\d{14}).*", re.DOTALL)
TAG_URI = re.compile(r"urn:epc:(?:id:sgtin:|tag:sgtin-96:\d\.)(\d+\.\d+\.\w+)", re.IGNORECASE)
#: 96 bits, perhaps after the tag's 16 control bits, and perhaps in groups.
TAG_HEX = re.compile(
    r"(?<![0-9a-z])(?:0x)?(?:3[04]00[ :-]?(?=30))?([0-9a-f]{24}|[0-9a-f]{4}(?:[ :-][0-9a-f]{4}){5}"
    r"|[0-9a-f]{2}(?:[ :-][0-9a-f]{2}){11})(?![0-9a-z])",
    re.IGNORECASE,
)
#: The application identifiers of net measures, and the unit of each.
MEASURES = {"310": "kg", "311": "m", "315": "l", "320": "lb"}


@dataclass(frozen=True)
class Scan:
    #: A GTIN or a SKU. A tag of another kind than SGTIN has none.
    code: str
    lot: str = ""
    expires_on: date | None = None
    count: Decimal | None = None
    #: A net weight, length or volume, and its unit.
    measure: tuple[Decimal, str] | None = None
    serial: str = ""
    is_tag: bool = False

    @property
    def identity(self) -> str:
        """The same for a unit's tag and its printed serial number."""
        return f"{self.code}.{self.serial}"[:64] if self.serial else ""


def _is_gs1(text: str) -> bool:
    bare = BARE.fullmatch(text)
    return bool(GS1_SYMBOL.match(text) or IN_BRACKETS.fullmatch(text) or SEPARATOR in text) or bool(
        bare and not barcode_problem(bare[1])
    )


def _element_string(text: str) -> Scan:
    from biip import ParseError
    from biip.gs1_messages import GS1Message

    data = GS1_SYMBOL.sub("", text, count=1).strip(SEPARATOR)
    try:
        message = GS1Message.parse_hri(data) if data.startswith("(") else GS1Message.parse(data)
    except (ParseError, ValueError) as error:
        raise ValueError(f"is not a sound GS1 code: {error}") from None
    found = {element.ai.ai: element for element in message.element_strings}

    def value(*identifiers: str) -> str:
        return next((found[ai].value for ai in identifiers if ai in found), "")

    if problem := barcode_problem(value("01", "02")):
        raise ValueError(f"has a GTIN that {problem}")
    if not (code := value("01", "02", "91", "240", "241")):
        raise ValueError("names no item. Scan the code that begins with (01) or (02)")
    weighed = [(one.decimal, MEASURES[ai[:3]]) for ai, one in found.items() if ai[:3] in MEASURES and one.decimal]
    return Scan(
        code=code,
        lot=value("10"),
        expires_on=next((found[ai].date for ai in ("17", "15") if ai in found), None),
        count=Decimal(count) if (count := value("30", "37")) else None,
        measure=weighed[0] if weighed else None,
        serial=value("21"),
    )


def _tag(uri: str = "", bits: str = "") -> Scan:
    from epcpy.epc_schemes.sgtin import SGTIN
    from epcpy.utils.common import ConvertException

    try:
        tag = SGTIN(f"urn:epc:id:sgtin:{uri}") if uri else SGTIN.from_hex(bits)
    except (ConvertException, KeyError, ValueError):
        return Scan("", serial=uri or bits, is_tag=True)
    return Scan(tag.gtin(), serial=tag.epc_uri.rsplit(".", 1)[1], is_tag=True)


def read_line(line: str) -> list[Scan]:
    """One bar code, or the tags on a line of a reader's output, whose other figures are passed over."""
    text = STAND_INS.sub(SEPARATOR, line).strip(" \t\r\n\ufeff")
    if not text:
        return []
    if _is_gs1(text):
        return [_element_string(text)]
    tags = [_tag(uri=uri) for uri in TAG_URI.findall(text)]
    tags += [_tag(bits=re.sub("[ :-]", "", bits).upper()) for bits in TAG_HEX.findall(text)]
    # Beside an item's tag, other bits of that length are the chip's own number.
    return [tag for tag in tags if tag.code] or tags or [Scan(re.sub(r"^\][A-Za-z]\d", "", text))]


def element_string(scan: Scan, *, by_gtin: bool) -> list[tuple[str, str]]:
    """The identifiers and values that a label carries. Those of fixed length come first, which saves separators."""
    elements = [("01", scan.code.zfill(14))] if by_gtin else []
    elements += [("17", f"{scan.expires_on:%y%m%d}")] if scan.expires_on else []
    if scan.measure:
        amount, unit = scan.measure
        places = max(-int(amount.normalize().as_tuple().exponent), 0)
        if places > 5 or (digits := int(amount.scaleb(places))) > 999_999:
            raise ValueError("A weight, length or volume on a label has at most six digits.")
        prefix = next(prefix for prefix, name in MEASURES.items() if name == unit)
        elements.append((f"{prefix}{places}", f"{digits:06}"))
    if scan.count and (scan.count % 1 or scan.count > 99_999_999):
        raise ValueError("A count on a label is a whole number of at most eight digits.")
    elements += [("30", f"{scan.count:.0f}")] if scan.count else []
    elements += [] if by_gtin else [("91", scan.code)]
    elements += [("10", scan.lot)] if scan.lot else []
    for _, text in elements:
        if odd := re.search(r"[^A-Za-z0-9!\"%&'()*+,\-./:;<=>?_]", text):
            raise ValueError(f"A GS1 code cannot carry the {odd[0]!r} in {text!r}.")
    if len(scan.lot) > 20:
        raise ValueError(f"A GS1 code carries a lot of at most 20 characters, and {scan.lot!r} has {len(scan.lot)}.")
    return elements

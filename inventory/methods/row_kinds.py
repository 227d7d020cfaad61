"""What the words in an export's column of types, measures or units say of their rows."""

import re
from enum import Enum
from functools import lru_cache


class Kind(Enum):
    SALE = "a sale, or other use"
    ORDER = "an order, which is a sale unless its invoice is listed too"
    CREDIT = "a return"
    QUANTITY = "a measure in units"
    #: "Purchase" is also a shop's word for a sale, and "receipt" a till's.
    INWARD = "goods that came in"
    OTHER = "a movement that is no use, or a figure that is no actual quantity"
    HELD = "all the stock that is there"
    SHARE = "a part of the stock, by what it is meant for"
    UNUSABLE = "stock that is not there to be used"


WORDS = {
    Kind.SALE: r"((sales?|customer|tax|cash|pos) )?(invoice|sales?|shipment|delivery|issue)|sales receipt|inv|si"
    r"|goods issue|out invoice|(assembly )?consumption|usage|demand|sold|actuals?|rechnung|verkauf|facture|factura",
    Kind.ORDER: r"(sales )?orders?",
    Kind.CREDIT: r"((sales?|customer|cash|out) )?(credit (note|memo)|returns?|refund)( (receipt|order))?|sales credit"
    r"|creditnote|crn|crd|cn|cm|sc|rma|gutschrift|retoure|avoir|abono",
    Kind.QUANTITY: r"(sum of )?((sales|net) )?(qty|quantity|units|volume|pcs|pieces|menge)( sold)?",
    Kind.INWARD: r"purchases?( (receipt|invoice|order|return))?"
    r"|(goods|item) (receipt|in|received)|receipts|grn|bill|einkauf",
    Kind.OTHER: r"((stock|inventory) )?transfer( (in|out|order|shipment|receipt))?|umlagerung|(assembly )?output"
    r"|((positive|negative|stock|inventory) )?(adjmt|adjust|adjustment|adj)( (in|out))?|write ?off|scrap(ped)?"
    r"|stock ?(take|count)|(cycle |physical )count|opening (balance|stock)|revaluation|quote|quotation"
    r"|estimate|pro ?forma"
    r"|(sum of )?((sales|net|gross|stock) )?(value|amount|revenue|turnover|cost|margin|profit|price)"
    r"( (usd|eur|gbp))?|umsatz|wert|sales (usd|eur|gbp)|usd|eur|gbp|forecast|fcst|budget|plan|target|(last|prior) year",
    Kind.HELD: r"((qty|quantity|stock) )?on hand|(closing|ending|end) (stock|inventory|balance)|soh",
    Kind.SHARE: r"available|allocated|committed|reserved",
    Kind.UNUSABLE: r"blocked|quarantined?|damaged|defective|expired|rejected|(qc |quality |on )?hold|unsellable"
    r"|(in )?quality inspection|in transit|on order|incoming|inbound|gesperrt",
}
PATTERNS = {kind: re.compile(words) for kind, words in WORDS.items()}
SINGLE = {"ea", "each", "pc", "pce", "piece", "unit", "un", "st", "stk", "stück", "no", "nr", "c62", "h87", "item"}
COUNTS = {"dozen": 12, "doz": 12, "dz": 12, "dzn": 12, "gross": 144, "hundred": 100, "thousand": 1000}
PACK = r"(?:box|bx|case|cs|carton|ctn|pack|pk|pkg|packet|bag|set|tray|pallet|bundle)(?:e?s)?"
SIZED_PACK = re.compile(rf"{PACK} ?(?:of |x ?)?(\d{{1,6}})(?: (?:pcs|ea|units))?|(\d{{1,6}}) ?(?:per )?{PACK}")
SPELLINGS = {
    **dict.fromkeys(["kilogram", "kilo"], "kg"),
    **dict.fromkeys(["metre", "meter", "mtr"], "m"),
    **dict.fromkeys(["litre", "liter", "ltr"], "l"),
    **dict.fromkeys(["bx", "boxe"], "box"),
    **{"cs": "case", "ctn": "carton", "pk": "pack", "pr": "pair", "gram": "g"},
    **dict.fromkeys(SINGLE, "ea"),
}


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub("[$€£]", " usd ", text[:60].casefold())))


def kind_of(text: str) -> Kind | None:
    words = _words(text)
    return next((kind for kind, pattern in PATTERNS.items() if pattern.fullmatch(words)), None)


@lru_cache(1000)
def unit_key(unit: str) -> str:
    """The same for `PCS`, `Each` and `Unit(s)`."""
    words = _words(unit.replace("(s)", ""))
    words = words.removesuffix("s") if len(words) > 2 and words not in COUNTS else words
    return SPELLINGS.get(words, words)


def pieces_in(unit: str) -> int | None:
    """How many pieces a unit says that it holds, as `Box of 12` and `Dozen` do."""
    key = unit_key(unit)
    if sized := SIZED_PACK.fullmatch(_words(unit)):
        return int(sized[1] or sized[2]) or None
    return 1 if key == "ea" else COUNTS.get(key)

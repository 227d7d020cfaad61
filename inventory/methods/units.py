"""Which units of measure count things that cannot be divided."""

from functools import cache

#: In English, with the usual abbreviations of other languages and the UN/ECE codes that ERPs export.
PIECES = frozenset(
    (
        *("", "ea", "each", "pc", "pce", "piece", "pz", "pza", "st", "stk", "stück", "szt", "ks", "c62", "h87"),
        *("u", "un", "und", "unit", "item", "no", "nr", "number", "count", "ct"),
        *("set", "kit", "pair", "pr", "box", "boxes", "bx", "case", "carton", "ctn", "pack", "pk", "pkg"),
    )
)


@cache
def counts_pieces(unit: str) -> bool:
    word = unit.strip().casefold().removesuffix("(s)").rstrip(".")
    return word in PIECES or (len(word) > 2 and word.removesuffix("s") in PIECES)

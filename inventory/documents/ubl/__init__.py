"""Orders and their answers in the OASIS Universal Business Language, version 2."""

MOST_BYTES = 5 * 2**20
PREFIX = "urn:oasis:names:specification:ubl:schema:xsd:"
NAMESPACES = {"cac": f"{PREFIX}CommonAggregateComponents-2", "cbc": f"{PREFIX}CommonBasicComponents-2"}
#: UN/ECE Recommendation 20, by the names that people give their units. Any other is counted in ones, `C62`.
UNITS = {
    **{"EA": "EA", "PC": "H87", "PCS": "H87", "SET": "SET", "PR": "PR", "BOX": "XBX", "ROLL": "XRO"},
    **{"KG": "KGM", "G": "GRM", "T": "TNE", "LB": "LBR", "L": "LTR", "ML": "MLT", "GAL": "GLL"},
    **{"M": "MTR", "CM": "CMT", "MM": "MMT", "FT": "FOT", "IN": "INH", "M2": "MTK", "M3": "MTQ"},
}
ONES = {"EA", "H87", "C62", "PCE", "NAR"}


def unit_code(unit: str) -> str:
    name = unit.strip().upper()
    return name if name in UNITS.values() else UNITS.get(name, "C62")


def is_unit(code: str, unit: str) -> bool:
    """Whether a quantity with this code, or with none, is in that stock unit."""
    return code.upper() in ("", unit.upper(), unit_code(unit)) or {code.upper(), unit_code(unit)} <= ONES

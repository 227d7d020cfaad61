"""Check digits of the GS1 family: EAN-8, UPC-A, EAN-13 and GTIN-14."""

LENGTHS = {8: "EAN-8", 12: "UPC", 13: "EAN-13", 14: "GTIN-14"}


def check_digit(body: str) -> int:
    """The digit that brings the sum to a multiple of ten, with weights 3, 1, 3, ... from the right."""
    return -sum(int(digit) * (1 if at % 2 else 3) for at, digit in enumerate(reversed(body))) % 10


def is_gtin(code: str) -> bool:
    return code.isascii() and code.isdigit() and len(code) in LENGTHS


def barcode_problem(code: str) -> str:
    """What is wrong with a code, or nothing. Codes of other shapes have no check digit to test."""
    if is_gtin(code) and (digit := check_digit(code[:-1])) != int(code[-1]):
        return f"has the length of {LENGTHS[len(code)]}, but its check digit should be {digit}"
    return ""


def spellings(code: str) -> set[str]:
    """Scanners pad or drop leading zeros, so one number can arrive in any of these lengths."""
    if not is_gtin(code):
        return {code}
    bare = code.lstrip("0")
    return {bare.zfill(length) for length in LENGTHS if length >= len(bare)}

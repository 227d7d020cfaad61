"""Which encoding a text file is in."""

import codecs
import re
from pathlib import Path

from common.methods.errors import Refused

BLOCK = 2**20
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
WESTERN = ["äöüß", "àâæçéèêëîïôœùûü", "áéíñóúüªº", "àáâãçéêíóôõú", "àèéìòù", "åæøé", "åäöšž", "áèéëïóöü", "µ"]
#: The accented letters of the languages that each code page serves, the likeliest page first.
LATIN = {
    "cp1252": WESTERN,
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1254": ["çğıöşüâ\u0307"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"],
    "cp850": WESTERN,
    "mac_roman": WESTERN,
}
SIGNS = set("€£¥°±×½¼¾²³®™©§·•–—…’“”«»\xa0")
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]


def detect_encoding(path: Path, source: str) -> tuple[str, bool]:
    """The encoding, and whether the file proves it. A code page never can: the caller says which was taken."""
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, name in MARKS:
        if head.startswith(mark):
            return name, True
    if b"\0" in head:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 50:
            return "utf-16-le" if odd > even else "utf-16-be", True
        raise Refused(f"{source} is neither a text file nor a workbook. Save it as CSV or XLSX.")
    line = undecodable_line(path, "utf-8")
    if line is None:
        return "utf-8", True
    sample = _foreign_lines(path)
    letters = [c for c in sample.decode("utf-8", "replace") if not c.isascii()]
    if letters.count("\ufffd") * 2 <= len(letters):
        raise Refused(f"{source} is UTF-8, but line {line} is not: the file is cut short or joins two encodings.")
    return _code_page(sample, source), False


def undecodable_line(path: Path, encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    with path.open("rb") as file:
        try:
            while block := file.read(BLOCK):
                line += decoder.decode(block).count("\n")
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            return line + error.object[: error.start].count(b"\n")
        except UnicodeError:
            return line
    return None


def _foreign_lines(path: Path) -> bytes:
    found = b""
    with path.open("rb") as file:
        while len(found) < 100_000 and (block := file.read(BLOCK) + file.readline(BLOCK)):
            found += b"".join(line for line in block.splitlines(keepends=True) if not line.isascii())
    return found[: found.rfind(b"\n", 0, 200_000) + 1 or 200_000]


def _code_page(sample: bytes, source: str) -> str:
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if sum(run for run in runs if run > 2) * 2 > sum(runs):
        from charset_normalizer import from_bytes

        found = from_bytes(sample, cp_isolation=OTHER_SCRIPTS)
        if best := found.best():
            # A few words of Chinese are also valid Korean.
            rivals = [match.encoding for match in found if match.multi_byte_usage]
            if best.multi_byte_usage and len(rivals) > 1 and not best.coherence:
                raise Refused(f"{source} could be in {' or '.join(rivals)}. Save it as UTF-8, or name its --encoding.")
            return best.encoding
    # Statistical detectors need prose. A few names fit one language's alphabet, or they do not.
    words = set(re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", sample))
    return max(LATIN, key=lambda page: sum(_plausible(word.decode(page, "replace"), LATIN[page]) for word in words))


def _plausible(word: str, alphabets: list[str]) -> bool:
    if re.search(r"[a-z][²³¼½¾£¥][a-z]|^[£¥][a-z]|[a-z][À-ÖØ-ÞŒŠŽŸ]", word):
        return False
    accented = {letter for letter in word.lower() if not letter.isascii()} - SIGNS
    return any(accented <= set(alphabet) for alphabet in alphabets)

"""From a file to its sheets. What a file is follows from its content, not from its name."""

import csv
import json
import os
import pickle
import re
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from common.documents.tables import limits, unpacking
from common.documents.tables.encodings import detect_encoding, undecodable_line
from common.documents.tables.names import HEADER_ROWS, known_names, name_key
from common.methods.errors import Refused
from common.methods.wording import counted

SUFFIXES = {".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
DELIMITERS = ",;\t|"
QUOTED = re.compile(r'"(?:[^"]|"")*"')
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    file: str
    #: Empty for a text file.
    tab: str
    #: Every row from the first, blank ones too, so that a row's place is its number.
    rows: Callable[[], Iterator[list[Any]]]
    #: Empty for a workbook.
    delimiter: str = ""
    #: The encoding that was taken, where the file does not prove it.
    code_page: str = ""
    ends_in_mid_line: bool = False
    #: Of a text file, the rows with the spaces that their cells start with.
    as_typed: Callable[[], Iterator[list[Any]]] | None = None
    #: How the file was reshaped on opening.
    steps: tuple[str, ...] = ()
    #: Of a workbook: only its values could be read, so an error cell would seem empty.
    unchecked: bool = False
    #: The numbers of the rows that hold anything and are hidden.
    hidden: Sequence[int] = ()

    @property
    def source(self) -> str:
        return f"{self.file}, sheet {self.tab}" if self.tab else self.file


def size_check(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise Refused(f"{name} is over the limit of {limits.FILE_BYTES // limits.MEGABYTE:,} MB a file. Split it.")
    if not size:
        raise Refused(f"{name} is empty.")


def read_sheets(path: Path, scratch: Path, *, name: str = "", encoding: str = "") -> list[Sheet]:
    """The sheets that hold anything. They can be read for as long as `path` and `scratch` exist."""
    name = name or path.name
    try:
        size_check(name, path.stat().st_size)
        with path.open("rb") as file:
            head = file.read(512)
        if head.startswith((ZIP, OLD_EXCEL)):
            sheets = _workbook(path, name, Path(tempfile.mkdtemp(dir=scratch)), packed=head.startswith(ZIP))
        elif re.match(rb"%PDF|(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
            raise Refused(f"{name} is a PDF, web page or XML file, not a table. Save it as CSV or XLSX.")
        else:
            sheets = [_text(path, name, encoding)]
    except OSError as error:
        raise Refused(f"{path} cannot be read: {error.strerror or error}.") from error
    if filled := [sheet for sheet in sheets if any(str(cell).strip() for row in sheet.rows() for cell in row)]:
        return filled
    raise Refused(f"{name} is empty.")


def _workbook(path: Path, name: str, folder: Path, *, packed: bool) -> list[Sheet]:
    damaged = f"{name} cannot be opened as a workbook: it is damaged, cut short or protected by a password."
    if packed:
        try:
            with zipfile.ZipFile(path) as book:
                size = sum(part.file_size for part in book.infolist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
            raise Refused(damaged) from error
        if size > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // limits.MEGABYTE
            raise Refused(f"{name} unpacks to over the limit of {most:,} MB. Save its sheets as CSV.")
    command = [sys.executable, "-P", "-m", unpacking.__name__, str(path), str(folder), str(limits.WORKBOOK_MEMORY)]
    code = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    try:
        done = subprocess.run(
            command,
            env=os.environ | {"PYTHONPATH": code},
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise Refused(f"{name} takes too long to open. Save its sheets as CSV.") from error
    if b"memory" in done.stderr.lower() and done.returncode:
        raise Refused(f"{name} is too large to open, or damaged. Delete stray cells far from the table, or use CSV.")
    if done.returncode:
        raise Refused(damaged)
    sheets = []
    for at, (tab, spanned, unchecked, hidden) in enumerate(json.loads((folder / "tabs").read_text())):
        steps = (f"has merged cells, which gave their value to {counted(spanned, 'cell')} below",) * bool(spanned)
        rows = partial(_unpacked_rows, folder / str(at))
        sheets.append(Sheet(name, tab, rows, steps=steps, unchecked=unchecked, hidden=hidden))
    return sheets


def _unpacked_rows(path: Path) -> Iterator[list[Any]]:
    with path.open("rb") as file, suppress(EOFError):
        while True:
            yield from pickle.load(file)


def _text(path: Path, name: str, given: str) -> Sheet:
    try:
        encoding, proved = detect_encoding(path, name)
    except Refused:
        if not given:
            raise
        encoding, proved = given, False
    if given and not proved:
        encoding = given
        try:
            b"a".decode(encoding, "replace")
        except (LookupError, ValueError):
            raise Refused(f"{given!r} is not an encoding. Usual ones are utf-8, cp1252 and cp1250.") from None
    if encoding != "utf-8" and (line := undecodable_line(path, encoding)):
        raise Refused(f"{name}, line {line}: not valid {encoding}. Save it as UTF-8, or name its --encoding.")
    with path.open(encoding=encoding, newline="") as file:
        head = list(islice(iter(partial(file.readline, 200_000), ""), 2 * HEADER_ROWS))
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*\s*', head[0], re.IGNORECASE) if head else None
    delimiter = declared[1] if declared and declared[1] not in '" \r' else max(DELIMITERS, key=partial(_fit, head))
    with path.open("rb") as raw:
        raw.seek(max(raw.seek(0, os.SEEK_END) - 4, 0))
        ended = raw.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    rows = partial(_text_rows, path, name, encoding, delimiter, bool(declared))
    steps: tuple[str, ...] = ()
    if delimiter in "\t|" and _has_quotes(path) and _quotes_are_text(rows(), delimiter):
        rows = partial(_unquoted_rows, path, encoding, delimiter, bool(declared))
        steps = ("has quotes that enclose no cell, and they were read as text",)
    typed = partial(rows, trim=False)
    return Sheet(name, "", rows, delimiter, "" if proved or given else encoding, not ended, typed, steps)


def _has_quotes(path: Path) -> bool:
    with path.open("rb") as file:
        return any(b'"' in block for block in iter(partial(file.read, limits.MEGABYTE), b""))


def _quotes_are_text(rows: Iterator[list[Any]], delimiter: str) -> bool:
    """Most programs that write tabs or bars quote nothing. Then a quote fails to close, or swallows rows."""
    widest = 0
    try:
        for row in rows:
            widest = max(widest, len(row))
            if any("\n" in cell and cell.count(delimiter) >= max(widest - 1, 1) for cell in row):
                return True
    except Refused:
        return True
    return False


def _unquoted_rows(path: Path, encoding: str, delimiter: str, declared: bool, trim: bool = True) -> Iterator[list[Any]]:
    with path.open(encoding=encoding) as file:
        for at, line in enumerate(file):
            cells = [] if declared and not at else line.removesuffix("\n").split(delimiter)
            cells = [cell[1:-1].replace('""', '"') if QUOTED.fullmatch(cell) else cell for cell in cells]
            yield [cell.lstrip(" ") for cell in cells] if trim else cells


def _fit(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How well a delimiter reads these lines: the column names it finds, then how many rows it splits alike."""
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return 0, 0
    known = known_names()
    named = [sum(name_key(cell) in known for cell in row[: limits.COLUMNS]) for row in rows]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not any(named):
        return 0, max(widths.values(), default=0)
    return max(named), widths[len(rows[named.index(max(named))])]


def _text_rows(
    path: Path, name: str, encoding: str, delimiter: str, declared: bool, trim: bool = True
) -> Iterator[list[Any]]:
    with path.open(encoding=encoding, newline="") as file:
        if declared:
            file.readline()
            yield []
        # Strictly, since a stray quote would otherwise swallow the rows after it.
        read = partial(csv.reader, file, delimiter=delimiter, skipinitialspace=trim, strict=trim)
        try:
            yield from read()
        except csv.Error as error:
            # Where the bad row starts is found only now, since counting would slow every good file.
            file.seek(0)
            if declared:
                file.readline()
            reader, line = read(), 0
            with suppress(csv.Error):
                for _ in reader:
                    line = reader.line_num
            cause = "a quote is not closed, or text follows a closing quote"
            if "limit" in str(error):
                cause = f"a cell is longer than {limits.CELL_CHARACTERS:,} characters, or a quote is not closed"
            raise Refused(f"{name}, line {line + 1 + declared}: {cause}.") from error

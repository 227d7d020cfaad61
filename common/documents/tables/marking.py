"""Finding the `Marks` of each kind of workbook. This runs in the process of `unpacking`."""

import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from posixpath import basename, dirname, join, normpath
from xml.etree.ElementTree import Element, fromstring, iterparse

from common.documents.tables.marks import ERRORS, UNSAVED, Marks, Place

#: A format that shows a whole number with leading zeros, such as 00000 or 000-0000.
PADDED = re.compile(r"0[0 -]*0")


def marks_of(path: Path) -> dict[str, Marks]:
    """By sheet."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return _xls(path)
    with zipfile.ZipFile(path) as book:
        if "content.xml" in book.namelist():
            return _ods(book)
        return _xlsb(book) if "xl/workbook.bin" in book.namelist() else _xlsx(book)


def _error(text: str | None) -> str:
    return text if text in ERRORS else "#ERROR!"


def _padding(code: str) -> str:
    plain = re.sub(r'[\\"]', "", code.split(";")[0])
    return plain if PADDED.fullmatch(plain) else ""


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _related(book: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The parts that one refers to, by id and by kind."""
    found: dict[str, str] = {}
    for link in fromstring(book.read(join(dirname(part), "_rels", f"{basename(part)}.rels"))):
        target = normpath(join(dirname(part), link.get("Target", ""))).lstrip("/")
        found |= {link.get("Id", ""): target, basename(link.get("Type", "")): target}
    return found


def _matches(book: zipfile.ZipFile, part: str, pattern: str) -> Iterator[bytes]:
    """Far quicker than parsing. A match at the edge of a block may come twice."""
    with book.open(part) as file:
        tail = b""
        while block := file.read(2**20):
            yield from re.findall(pattern.encode(), tail + block)
            tail = block[-256:]


def _xlsx(book: zipfile.ZipFile) -> dict[str, Marks]:
    main = _related(book, "")["officeDocument"]
    parts, root = _related(book, main), fromstring(book.read(main))
    padded, indents = {}, {}
    if parts.get("styles") in book.namelist():
        styles = fromstring(book.read(parts["styles"]))
        codes = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/*")}
        for at, style in enumerate(styles.iterfind("{*}cellXfs/*")):
            if padding := _padding(codes.get(style.get("numFmtId"), "")):
                padded[str(at)] = padding
            if (aligned := style.find("{*}alignment")) is not None and int(aligned.get("indent", 0)):
                indents[str(at)] = int(aligned.get("indent", 0))
    never_worked_out = any(one.get("fullCalcOnLoad") in ("1", "true") for one in root.iterfind("{*}calcPr"))
    found, styled = {}, "".join(f"| s=.{style}[\"']" for style in {*padded, *indents})
    for sheet in root.iterfind("{*}sheets/*"):
        if (part := parts.get(_attributes(sheet).get("id", ""), "")) not in book.namelist():
            continue
        has_marks = any(_matches(book, part, f" t=.e[\"']|<f[ >/]|:f[ >/]{styled}"))
        marks = _xlsx_sheet(book, part, padded, indents, never_worked_out) if has_marks else Marks()
        for span in set(_matches(book, part, "mergeCell ref=.([A-Z]+[0-9]+:[A-Z]+[0-9]+)[\"']")):
            first, last = span.decode().split(":")
            marks.merged.append((_place(first), _place(last)))
        if any(_matches(book, part, " hidden=.[1t]")):
            for tag in _matches(book, part, "row [^>]*hidden=.[1t][^>]*>"):
                marks.hidden |= {int(number) - 1 for number in re.findall(rb" r=.([0-9]+)", tag)}
        found[sheet.get("name", "")] = marks
    return found


def _place(name: str) -> Place:
    letters, column = name.rstrip("0123456789"), 0
    for letter in letters:
        column = column * 26 + ord(letter) - 64
    return int(name[len(letters) :]) - 1, column - 1


def _xlsx_sheet(
    book: zipfile.ZipFile, part: str, padded: dict[str, str], indents: dict[str, int], never_worked_out: bool
) -> Marks:
    marks, row, zeros, has_results = Marks(), -1, [], False
    with book.open(part) as file:
        for _, element in iterparse(file):
            if not element.tag.endswith("}row"):
                continue
            row = int(element.get("r", row + 2)) - 1
            for at, cell in enumerate(element):
                style, is_formula = cell.get("s", ""), len(cell) and cell[0].tag.endswith("}f")
                if not (is_formula or cell.get("t") == "e" or style in padded or style in indents):
                    continue
                place = row, _place(cell.attrib["r"])[1] if "r" in cell.attrib else at
                inner = {_local(child.tag): child.text for child in cell}
                if cell.get("t") == "e":
                    marks.cells[place] = _error(inner.get("v"))
                elif is_formula and "is" not in inner:
                    # A formula may well give empty text, and then says that it is text.
                    if not inner.get("v") and not (cell.get("t") == "str" and "v" in inner):
                        marks.cells[place] = UNSAVED
                    elif inner["v"] == "0":
                        zeros.append(place)
                    else:
                        has_results = True
                if style in padded:
                    marks.padded[place] = padded[style]
                if style in indents:
                    marks.indents[place] = indents[style]
            element.clear()
    # Some libraries write 0 for every formula, and ask the spreadsheet to work them out on opening.
    if never_worked_out and not has_results:
        marks.cells |= dict.fromkeys(zeros, UNSAVED)
    return marks


def _ods(book: zipfile.ZipFile) -> dict[str, Marks]:
    found: dict[str, Marks] = {}
    marks, row = Marks(), 0
    with book.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag.endswith("}table"):
                found[_attributes(element).get("name", "")], marks, row = marks, Marks(), 0
            elif element.tag.endswith("}table-row"):
                rows, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
                for cell in element:
                    said = _attributes(cell)
                    columns = int(said.get("number-columns-repeated", 1))
                    if text := _ods_cell(cell, said):
                        marks.cells |= {(row + r, column + c): text for r in range(rows) for c in range(columns)}
                    if (down := int(said.get("number-rows-spanned", 1))) > 1:
                        marks.merged.append(((row, column), (row + down - 1, column)))
                    column += columns
                if _attributes(element).get("visibility") in ("collapse", "filter") and any(map(len, element)):
                    marks.hidden.update(range(row, row + rows))
                row += rows
                element.clear()
    return found


def _ods_cell(cell: Element, said: dict[str, str]) -> str:
    shown = "".join(text for child in cell if _local(child.tag) == "p" for text in child.itertext())
    if said.get("value-type") == "error" or ("formula" in said and (shown in ERRORS or shown.startswith("Err:"))):
        return _error(shown)
    if "formula" in said and "value-type" not in said and not len(cell):
        return UNSAVED
    return shown if said.get("value-type") == "float" and re.fullmatch(r"0[0-9 -]*[0-9]", shown) else ""


def _xls(path: Path) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(path, formatting_info=True, ragged_rows=True, ignore_workbook_corruption=True)
    codes = {key: _padding(one.format_str or "") for key, one in book.format_map.items()}
    found: dict[str, Marks] = defaultdict(Marks)
    for sheet in book.sheets():
        marks = found[sheet.name]
        marks.merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        marks.hidden = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.cells[row, column] = _error(xlrd.error_text_from_code.get(cell.value))
                elif cell.ctype != xlrd.XL_CELL_EMPTY:
                    style = book.xf_list[cell.xf_index]
                    if codes.get(style.format_key):
                        marks.padded[row, column] = codes[style.format_key]
                    if style.alignment.indent_level:
                        marks.indents[row, column] = style.alignment.indent_level
    return found


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Those of a binary workbook: a kind and a length, seven bits to a byte, and then the content."""
    at = 0
    while at < len(data):
        head = []
        for _ in range(2):
            number = shift = 0
            while True:
                number, shift, at = number | (data[at] & 127) << shift, shift + 7, at + 1
                if data[at - 1] < 128:
                    break
            head.append(number)
        yield head[0], data[at : at + head[1]]
        at += head[1]


def _texts(body: bytes, at: int) -> Iterator[str]:
    while at < len(body):
        size = 2 * struct.unpack_from("<I", body, at)[0]
        yield body[at + 4 : at + 4 + size].decode("utf-16-le")
        at += 4 + size


def _xlsb(book: zipfile.ZipFile) -> dict[str, Marks]:
    row_start, error, formula_error, sheet_name, merge = 0, 3, 11, 156, 176
    parts, found = _related(book, "xl/workbook.bin"), {}
    for sheet in (body for kind, body in _records(book.read("xl/workbook.bin")) if kind == sheet_name):
        (link, name), row = _texts(sheet, 8), 0
        marks = found[name] = Marks()
        for kind, body in _records(book.read(parts[link])):
            if kind == row_start:
                row = struct.unpack_from("<I", body)[0]
            elif kind in (error, formula_error):
                marks.cells[row, struct.unpack_from("<I", body)[0]] = _error(None)
            elif kind == merge:
                top, bottom, left, right = struct.unpack_from("<4I", body)
                marks.merged.append(((top, left), (bottom, right)))
    return found

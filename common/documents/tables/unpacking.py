"""A script that turns a workbook into plain rows. A damaged one can bring its reader down, so it runs apart.

Arguments: the workbook, the folder to write to, and the most memory to take.
"""

import json
import pickle
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

Sheets = Iterator[tuple[str, Iterable[list[Any]]]]


def _has_error_cells(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as book:
        for name in (name for name in book.namelist() if name.startswith("xl/worksheets/")):
            with book.open(name) as part:
                tail = b""
                while block := part.read(2**20):
                    if b' t="e"' in tail + block:
                        return True
                    tail = block[-8:]
    return False


def _quickly(path: Path) -> Sheets:
    from python_calamine import CalamineWorkbook

    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    for name in book.sheet_names:
        yield name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def _with_errors(path: Path) -> Sheets:
    """The quick reader gives #N/A and its like as empty cells, which would clear what is stored."""
    from openpyxl import load_workbook

    with path.open("rb") as file:
        for sheet in load_workbook(file, read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()
            yield sheet.title, (["" if cell is None else cell for cell in row] for row in sheet.values)


def unpack(path: Path, folder: Path) -> None:
    names: list[str] = []
    for name, rows in (_with_errors if _has_error_cells(path) else _quickly)(path):
        with (folder / str(len(names))).open("wb") as out:
            source = iter(rows)
            while batch := list(islice(source, 5000)):
                pickle.dump(batch, out)
        names.append(name)
    (folder / "names").write_text(json.dumps(names))


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[3]), int(sys.argv[3])))
    unpack(Path(sys.argv[1]), Path(sys.argv[2]))

"""A script that turns a workbook into plain rows. A damaged one can bring its reader down, so it runs apart.

Arguments: the workbook, the folder to write to, and the most memory to take.
"""

import json
import pickle
import sys
from contextlib import suppress
from pathlib import Path

from common.documents.tables.marking import marks_of
from common.documents.tables.marks import Marks, apply


def unpack(path: Path, folder: Path) -> None:
    from python_calamine import CalamineWorkbook

    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    tabs, marks = [], None
    # A workbook whose values can be read is not refused for its other parts. It is then said to be unchecked.
    with suppress(Exception):
        marks = marks_of(path)
    for at, name in enumerate(book.sheet_names):
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        own = (marks or {}).get(name, Marks())
        hidden = sorted(row + 1 for row in own.hidden if row < len(rows) and any(cell != "" for cell in rows[row]))
        tabs.append((name, apply(own, rows), marks is None, hidden))
        with (folder / str(at)).open("wb") as out:
            for start in range(0, len(rows), 5000):
                pickle.dump(rows[start : start + 5000], out)
    (folder / "tabs").write_text(json.dumps(tabs))


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[3]), int(sys.argv[3])))
    unpack(Path(sys.argv[1]), Path(sys.argv[2]))

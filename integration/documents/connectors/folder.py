"""A folder with `in/` for the ERP's tables and `out/` for our orders."""

import time
from datetime import UTC, date, datetime
from pathlib import Path, PurePath

from django import forms

from common.documents.tables.files import SUFFIXES, size_check
from common.methods.errors import Refused, Unreachable
from integration.documents.connectors.base import Connector, Written
from integration.documents.connectors.files import Entry, Files, LocalFiles
from integration.documents.connectors.outbox import order_file_fate, order_file_send
from integration.methods.outgoing import Fate, Outgoing

#: The endings under which programs write a file before they give it its name.
UNFINISHED = {".part", ".partial", ".filepart", ".tmp", ".crdownload"}
#: In seconds: a fresh file is watched for a moment, and an unfinished one that is older than `LITTER` is ignored.
FRESH, WATCH, LITTER = 60, 1.5, 3600
CONVENTIONS = {
    "decimal": forms.ChoiceField(
        label="Decimal mark",
        required=False,
        choices=[("", "As the files show"), ("point", "Point"), ("comma", "Comma")],
    ),
    "dates": forms.ChoiceField(
        required=False, choices=[("", "As the files show"), ("dmy", "Day first"), ("mdy", "Month first")]
    ),
    "encoding": forms.CharField(required=False, max_length=30, help_text="Such as cp1252, if the files are not UTF-8."),
}


class Folder(Connector):
    label = "Folder"
    fields = {
        "path": forms.CharField(max_length=500, help_text="The folder that holds in/ and out/, on Fillrate's server."),
        **CONVENTIONS,
    }
    files: Files

    def check(self, *, hands_back: bool) -> None:
        if not Path(self.settings["path"]).is_absolute():
            raise Refused("Give the folder's whole path.")

    def open(self) -> None:
        self.files = LocalFiles(self.settings["path"])

    def _tables(self) -> dict[str, Entry]:
        try:
            found = self.files.listed("in")
        except (FileNotFoundError, NotADirectoryError):
            raise Refused(f"{self.settings['path']} has no folder named in, for the ERP's tables.") from None
        for name, entry in found.items():
            if PurePath(name).suffix.lower() in UNFINISHED and time.time() - entry.modified < LITTER:
                raise Unreachable(f"{name} is still being written.")
        plain = {name: entry for name, entry in found.items() if PurePath(name).name == name and name[0] not in ".~"}
        return {name: entry for name, entry in plain.items() if PurePath(name).suffix.lower() in SUFFIXES}

    def fetch(self, folder: Path, since: date | None) -> Written:
        """Copies are read, and only if no file changed while they were made."""
        before = self._tables()
        for name, entry in before.items():
            if entry.size:
                size_check(name, entry.size)
            self.files.copy_out(f"in/{name}", folder / name)
        if any(abs(time.time() - entry.modified) < FRESH for entry in before.values()):
            time.sleep(WATCH)
        after = self._tables()
        if changing := sorted(name for name in before | after if before.get(name) != after.get(name)):
            raise Unreachable(f"{changing[0]} is still being written.")
        return {name: datetime.fromtimestamp(entry.modified, UTC) for name, entry in before.items()}

    def send(self, order: Outgoing) -> Fate:
        return order_file_send(self.files, order)

    def fate(self, number: str, attempt: int) -> Fate:
        return order_file_fate(self.files, number, attempt)

"""The few things that a folder connection does with files, here or on another computer."""

import os
import shutil
import stat
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol


@dataclass(frozen=True)
class Entry:
    size: int
    modified: float


class Files(Protocol):
    """Paths lie below the connection's folder, with `/` between their parts."""

    def listed(self, folder: str) -> dict[str, Entry]:
        """The files in it, by name."""

    def copy_out(self, path: str, to: Path) -> None: ...

    def read(self, path: str) -> bytes | None:
        """The start of the file; `None` if there is none."""

    def write(self, path: str, data: bytes) -> None: ...

    def rename(self, path: str, to: str) -> None:
        """In one step, over any file that is there."""

    def make_folder(self, path: str) -> None: ...


MOST_READ = 4000


def entries(found: dict[str, Any]) -> dict[str, Entry]:
    return {name: Entry(one.st_size, one.st_mtime) for name, one in found.items() if stat.S_ISREG(one.st_mode)}


class LocalFiles:
    def __init__(self, root: str) -> None:
        self.root = Path(root)

    def listed(self, folder: str) -> dict[str, Entry]:
        return entries({path.name: path.stat() for path in (self.root / folder).iterdir() if path.exists()})

    def copy_out(self, path: str, to: Path) -> None:
        shutil.copyfile(self.root / path, to)

    def read(self, path: str) -> bytes | None:
        try:
            with (self.root / path).open("rb") as file:
                return file.read(MOST_READ)
        except FileNotFoundError:
            return None

    def write(self, path: str, data: bytes) -> None:
        with (self.root / path).open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())

    def rename(self, path: str, to: str) -> None:
        (self.root / path).replace(self.root / to)
        if os.name == "posix":
            folder = os.open((self.root / to).parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def make_folder(self, path: str) -> None:
        (self.root / path).mkdir(exist_ok=True)

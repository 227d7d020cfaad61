"""The data folder, and the secret key that is made once and kept there. Naming the folder does not create it."""

import os
import secrets
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path


def data_folder(*, demo: bool) -> Path:
    folder = Path(os.environ.get("FILLRATE_HOME") or user_data_path("fillrate")).expanduser().resolve()
    return folder / "demo" if demo else folder


def secret_key(folder: Path) -> str:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        if not path.exists() or not path.read_text():
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text()

from pathlib import Path

from django.conf import settings


def home_prepare() -> Path:
    """Make the data folder, private to its owner, if it is not there."""
    home: Path = settings.FILLRATE_HOME
    for folder in [*[home.parent] * settings.DEMO, home, home / "queue"]:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home

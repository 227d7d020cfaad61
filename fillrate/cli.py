"""The `fillrate` command: Django's command line with Fillrate's settings."""

import os
import sys
from importlib.metadata import version


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        print(version("fillrate"))
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fillrate.settings")
    # Settings choose the database, so the demo has to be known before they load.
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        os.environ["FILLRATE_DEMO"] = "1"

    from django.core.management import execute_from_command_line

    execute_from_command_line(["fillrate", *sys.argv[1:]])

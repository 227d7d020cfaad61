"""Starting Fillrate's own code in another process, which must not import from the folder that a person is in."""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def python_command(module: str, *arguments: str) -> list[str]:
    return [sys.executable, "-P", "-m", module, *arguments]


def child_environment(**changed: str) -> dict[str, str]:
    environment = os.environ | changed
    if (ROOT / "manage.py").exists():
        # A checkout need not be installed.
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return environment

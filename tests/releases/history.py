"""The released commits, and their code."""

import io
import subprocess
import tarfile
from pathlib import Path

from tests.installation import ROOT

LINES = Path(__file__).with_name("released.txt").read_text().splitlines()
RELEASES = dict(line.split() for line in LINES if line and not line.startswith("#"))


def check_out(commit, folder):
    done = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    assert done.returncode == 0, f"{commit} is not in this clone; fetch the whole history"
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder

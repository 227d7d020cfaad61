"""A whole installation of its own, used through its commands as an operator would."""

import csv
import io
import json
import os
import subprocess
import sys
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

ROOT = Path(__file__).resolve().parent.parent
EXPORT_ALL = """
import io, json
from django.core.management import call_command
try:
    from common.documents.tables.base import TABLES
except ModuleNotFoundError:
    from common.tables.base import TABLES
texts = {name: io.StringIO() for name in TABLES}
for name, out in texts.items():
    call_command("export", name, stdout=out)
print(json.dumps({name: out.getvalue() for name, out in texts.items()}))
"""


@contextmanager
def scratch_database(kind):
    """The URL of an empty PostgreSQL database; for SQLite none, which means the embedded one."""
    if kind == "sqlite":
        yield ""
        return
    if not os.environ.get("DATABASE_URL"):
        pytest.skip("DATABASE_URL does not name a PostgreSQL server")
    server, name = os.environ["DATABASE_URL"], f"test_fillrate_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    def __init__(self, home, url="", code=ROOT):
        self.home, self.url, self.code = Path(home), url, code
        self.env = {name: value for name, value in os.environ.items() if name != "CELERY_BROKER_URL"} | {
            "FILLRATE_HOME": str(home),
            "DATABASE_URL": url,
            "DJANGO_SETTINGS_MODULE": "fillrate.settings",
            "PYTHONPATH": str(code),
        }

    def _start(self, *args, status=0):
        command = [sys.executable, "-P", *map(str, args)]
        # A release's own child processes import from the current folder.
        done = subprocess.run(
            command, cwd=self.code, env=self.env, capture_output=True, text=True, stdin=subprocess.DEVNULL
        )
        assert done.returncode == status, done.stderr
        return done

    def run(self, *args, status=0):
        """All that the command printed."""
        done = self._start("-m", "fillrate", *args, status=status)
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr

    def python(self, code):
        return self._start("-c", f"import django; django.setup()\n{code}").stdout

    def script(self, path):
        return self._start(path).stdout

    def exports(self):
        texts = json.loads(self.python(EXPORT_ALL))
        return {name: list(csv.DictReader(io.StringIO(text))) for name, text in texts.items()}

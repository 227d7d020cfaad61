"""A read-only query for each table, in the ERP's own database."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any

from django import forms

from common.documents.tables.base import importable_tables
from common.methods.errors import Refused, Unreachable
from integration.documents.connectors.base import (
    ANSWER_SECONDS,
    CONNECT_SECONDS,
    Connector,
    Written,
    library,
    table_write,
)
from integration.documents.connectors.files import LocalFiles
from integration.documents.connectors.outbox import order_file_fate, order_file_send
from integration.methods.outgoing import Fate, Outgoing

DRIVERS = {
    "postgresql": "postgresql+psycopg",
    "postgres": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
}
MYSQL = (
    {"connect_timeout": CONNECT_SECONDS, "read_timeout": ANSWER_SECONDS},
    [
        "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
        "START TRANSACTION WITH CONSISTENT SNAPSHOT",
    ],
)
#: By database: the driver's time limits, and what makes all the queries read one moment and write nothing.
GUARDS: dict[str, tuple[dict[str, int], list[str]]] = {
    "postgresql": (
        {"connect_timeout": CONNECT_SECONDS},
        [
            "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
            f"SET LOCAL statement_timeout = '{ANSWER_SECONDS}s'",
        ],
    ),
    "mysql": MYSQL,
    "mariadb": MYSQL,
    "sqlite": ({}, ["PRAGMA query_only = ON"]),
}
EARLIEST = date(1900, 1, 1)


def queries_in(text: str) -> dict[str, str]:
    """Each query follows a line that names its table, such as `-- stock`."""
    names = "|".join(importable_tables())
    head, *parts = re.split(rf"^[ \t]*--[ \t]*({names})[ \t\r]*$", text, flags=re.MULTILINE | re.IGNORECASE)
    if head.strip() or not parts:
        raise Refused("Put a line with the table's name, such as -- stock, above each query.")
    queries: dict[str, str] = {}
    for name, query in zip(map(str.lower, parts[::2]), (part.strip().rstrip(";") for part in parts[1::2]), strict=True):
        bare = re.sub(r"'[^']*'|--[^\n]*", "", query).strip()
        if name in queries or ";" in bare or not re.match(r"\(*\s*(select|with)\b", bare, re.IGNORECASE):
            raise Refused(f"{name} needs one query, which starts with SELECT or WITH.")
        queries[name] = query
    return queries


class Sql(Connector):
    label = "SQL database"
    secret_label = "Password"
    address_fields = ["url"]
    also_whole = ["demand"]
    fields = {
        "url": forms.CharField(
            label="Database",
            max_length=500,
            help_text="Such as postgresql://reader@erp.example/erp or mariadb://…, without the password.",
        ),
        "queries": forms.CharField(
            widget=forms.Textarea({"rows": 14, "spellcheck": "false"}),
            initial="-- stock\nSELECT … AS sku, … AS location, … AS on_hand FROM …\n",
            help_text="Above each, a line that names its table. :since is the first day of sales that is needed.",
        ),
        "path": forms.CharField(
            label="Folder for orders",
            required=False,
            max_length=500,
            help_text="Nothing is written to the database. Orders go to out/ in this folder, on Fillrate's server.",
        ),
    }
    engine: Any = None
    database: Any = None

    def _url(self) -> Any:
        sqlalchemy = library("sqlalchemy", "sql")
        try:
            url = sqlalchemy.make_url(self.settings["url"])
        except (sqlalchemy.exc.ArgumentError, ValueError):
            raise Refused("The database must be given as a URL, such as postgresql://reader@erp.example/erp.") from None
        if url.password or re.search(r"password|passwd|pwd", str(url.query), re.IGNORECASE):
            raise Refused("Take the password out of the URL, and give it in its own box.")
        return url.set(drivername=DRIVERS.get(url.drivername, url.drivername), password=self.secret or None)

    def check(self, *, hands_back: bool) -> None:
        self._url()
        queries_in(self.settings["queries"])
        if hands_back and not Path(self.settings.get("path", "")).is_absolute():
            raise Refused("To hand orders back, give the whole path of a folder for them.")

    @contextmanager
    def _explained(self, doing: str, kind: type[Refused]) -> Iterator[None]:
        try:
            yield
        except (library("sqlalchemy", "sql").exc.SQLAlchemyError, ImportError) as error:
            cause = str(getattr(error, "orig", None) or error).strip().splitlines()[0]
            lost = getattr(error, "connection_invalidated", False)
            raise (Unreachable if lost else kind)(f"{doing}: {cause}") from None

    def open(self) -> None:
        url = self._url()
        limits, statements = GUARDS.get(url.get_backend_name(), ({}, []))
        with self._explained("The database cannot be opened", Unreachable):
            self.engine = library("sqlalchemy", "sql").create_engine(url, connect_args=limits)
            self.database = self.engine.connect()
            for statement in statements:
                self.database.exec_driver_sql(statement)

    def fetch(self, folder: Path, since: date | None) -> Written:
        written: Written = {}
        for name, query in queries_in(self.settings["queries"]).items():
            with self._explained(f"The query for {name} failed", Refused):
                statement = library("sqlalchemy", "sql").text(query).execution_options(yield_per=10_000)
                # From a month's first day, so that a query which adds up months never gives a part of one.
                found = self.database.execute(statement, {"since": (since or EARLIEST).replace(day=1)})
                timed = name == "measurements"
                rows = ([x.date() if isinstance(x, datetime) and not timed else x for x in row] for row in found)
                written |= table_write(folder, name, list(found.keys()), rows)
        self.database.rollback()
        return written

    def send(self, order: Outgoing) -> Fate:
        return order_file_send(LocalFiles(self.settings["path"]), order)

    def fate(self, number: str, attempt: int) -> Fate:
        return (
            order_file_fate(LocalFiles(self.settings["path"]), number, attempt) if self.settings.get("path") else Fate()
        )

    def close(self) -> None:
        if self.database is not None:
            self.database.close()
        if self.engine is not None:
            self.engine.dispose()

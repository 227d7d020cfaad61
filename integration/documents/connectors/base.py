"""What every kind of connection does. docs/guides/erp.md says how to add one."""

import re
import socket
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import quote

from django import forms
from django.utils import timezone

from common.documents.tables.writing import write_csv
from common.methods.errors import Refused, Unreachable
from integration.methods.outgoing import Fate, Outgoing

#: Seconds to wait for a connection, and for any one answer.
CONNECT_SECONDS, ANSWER_SECONDS = 15, 300
#: By file name, when the ERP wrote it.
Written = dict[str, datetime]


class Connector:
    label: ClassVar[str]
    #: What an admin sets, by name. The values come as `settings`.
    fields: ClassVar[Mapping[str, forms.Field]]
    #: The label of its one secret; empty if it has none.
    secret_label: ClassVar[str] = ""
    #: The settings that say where the secret is sent. Changing one asks for it again.
    address_fields: ClassVar[Sequence[str]] = ()
    #: Tables beside stock and orders that it gives whole. For `demand`, that is whole for each date that it holds.
    also_whole: ClassVar[Sequence[str]] = ()

    def __init__(self, settings: Mapping[str, Any], secret: str = "") -> None:
        self.settings, self.secret = settings, secret

    def check(self, *, hands_back: bool) -> None:
        """Raise `Refused` if the settings cannot work. It reaches no other system."""

    def open(self) -> None:
        """Connect. Raise `Refused` with the cause, or `Unreachable` if trying later may help."""

    def fetch(self, folder: Path, since: date | None) -> Written:
        """Put the ERP's tables into `folder`, as `import` reads them. Sales before `since` are not needed."""
        raise NotImplementedError

    def item_codes(self) -> dict[str, str]:
        """After `fetch`: each item's code by the ERP's own lasting id, where it has such. A new code then renames."""
        return {}

    def send(self, order: Outgoing) -> Fate:
        """Give the ERP the order, or raise `Declined`. Called again for an attempt, it must not give it twice."""
        raise NotImplementedError

    def fate(self, number: str, attempt: int) -> Fate:
        """What has become of an order that was sent, and that no feed has listed."""
        return Fate()

    def unconfirmed(self) -> set[str]:
        """The numbers, as `fetch` gives them, of orders that were sent and that someone has yet to confirm there."""
        return set()

    def close(self) -> None:
        """Called even if `open` failed."""

    def without_secret(self, text: str) -> str:
        for form in filter(None, (self.secret, quote(self.secret, safe=""))):
            text = text.replace(form, "•••")
        return text

    @contextmanager
    def faults_explained(self) -> Iterator[None]:
        """What goes wrong inside leaves as a plain message, without the secret."""
        try:
            yield
        except Refused as refusal:
            refusal.args = (self.without_secret(str(refusal)),)
            raise refusal from None
        except (OSError, EOFError) as error:
            kind = (
                Refused if isinstance(error, PermissionError | FileNotFoundError | NotADirectoryError) else Unreachable
            )
            raise kind(self.without_secret(f"{self.label}: {_in_plain_words(error)}.")) from None


def _in_plain_words(error: OSError | EOFError) -> str:
    causes = {
        ConnectionRefusedError: "nothing answers at this address. See that the server is running, and check the port",
        socket.gaierror: "no server of this name is found. Check the address",
        TimeoutError: "the server did not answer in time",
        ConnectionError: "the server broke the connection off",
        EOFError: "the server broke the connection off",
    }
    known = next((words for kind, words in causes.items() if isinstance(error, kind)), "")
    return known or re.sub(r"^\[Errno -?\d+\] ", "", str(error)) or type(error).__name__


def table_write(folder: Path, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Written:
    """For a connector that reads rows rather than files."""
    with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
        write_csv(file, header, rows)
    return {f"{name}.csv": timezone.now()}


def library(name: str, extra: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise Refused(f"This kind of connection needs {name}. Install Fillrate with its extra: '.[{extra}]'.") from None

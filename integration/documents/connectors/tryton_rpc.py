"""Tryton's JSON-RPC, with its own forms of decimals, dates and lead times."""

import base64
import gzip
import json
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import quote, urlsplit

from common.methods.errors import Refused, Unreachable
from integration.documents.connectors.base import ANSWER_SECONDS

PAGE = 1000
Record = dict[str, Any]


class TrytonSaidNo(Refused):
    """A business error, which comes with status 200."""


def _encoded(value: Any) -> Record:
    if isinstance(value, Decimal):
        return {"__class__": "Decimal", "decimal": str(value)}
    names = ["year", "month", "day", *["hour", "minute", "second", "microsecond"] * isinstance(value, datetime)]
    return {"__class__": type(value).__name__} | {name: getattr(value, name) for name in names}


def _decoded(value: Record) -> Any:
    match value.get("__class__"):
        case "Decimal":
            return Decimal(value["decimal"])
        case "date" | "datetime":
            return date(value["year"], value["month"], value["day"])
        case "timedelta":
            return timedelta(seconds=value["seconds"])
    return value


def _in_words(error: Any) -> str:
    name, detail = error[0], error[1]
    words = " ".join(part for part in detail if isinstance(part, str)) if isinstance(detail, list) else ""
    return (words or str(name)).strip()


class Rpc:
    def __init__(self, url: str, database: str) -> None:
        self.address = urlsplit(url)
        self.path = f"{self.address.path.rstrip('/')}/{quote(database)}/rpc/"
        self.headers = {"Content-Type": "application/json"}
        self.context: Record = {}
        self.user_id = 0

    def post(self, method: str, *params: Any) -> Any:
        """No redirect is followed, so the session goes to no other host."""
        kind = HTTPSConnection if self.address.scheme == "https" else HTTPConnection
        line = kind(self.address.netloc, timeout=ANSWER_SECONDS)
        try:
            line.request(
                "POST",
                self.path,
                json.dumps({"id": 1, "method": method, "params": params}, default=_encoded),
                self.headers,
            )
            answer = line.getresponse()
            body = answer.read()
        except HTTPException as error:
            raise Unreachable(f"Tryton's answer was broken off: {error!r}.") from None
        finally:
            line.close()
        if answer.status != 200:
            causes = {
                401: "does not accept this user and password",
                404: "has no such database at this address",
                429: "has locked this user out for now, after wrong passwords",
            }
            failure = Unreachable if answer.status >= 500 or answer.status == 429 else Refused
            raise failure(f"Tryton {causes.get(answer.status, f'answered {answer.status} to {method}')}.")
        try:
            # Its header says gzip for every large reply, and so cannot be relied on.
            reply = json.loads(gzip.decompress(body) if body[:2] == b"\x1f\x8b" else body, object_hook=_decoded)
        except ValueError:
            raise Refused("What answers at this address is not Tryton.") from None
        if reply.get("error"):
            raise TrytonSaidNo(_in_words(reply["error"]))
        return reply.get("result")

    def log_in(self, user: str, password: str) -> None:
        if not (session := self.post("common.db.login", user, {"password": password})):
            raise Refused("Tryton does not accept this user and password.")
        self.user_id = session[0]
        self.headers["Authorization"] = (
            "Session " + base64.b64encode(f"{user}:{session[0]}:{session[1]}".encode()).decode()
        )

    def call(self, model: str, method: str, *params: Any, **context: Any) -> Any:
        return self.post(f"model.{model}.{method}", *params, self.context | context)

    def find(self, model: str, domain: Sequence[Any], fields: str, **context: Any) -> list[Record]:
        """Every record, inactive ones too. A dotted field, such as `party.code`, is a key of its own."""
        found: list[Record] = []
        while True:
            after = [list(domain), ("id", ">", found[-1]["id"] if found else 0)]
            page = self.call(
                model, "search_read", after, 0, PAGE, [("id", "ASC")], fields.split(), active_test=False, **context
            )
            found += map(_flat, page)
            if len(page) < PAGE:
                return [{name: one.get(name) for name in ("id", *fields.split())} for one in found]


def _flat(record: Record, prefix: str = "") -> Record:
    flat: Record = {}
    for name, value in record.items():
        flat |= (
            _flat(value, prefix + name) if name.endswith(".") and isinstance(value, dict) else {prefix + name: value}
        )
    return flat

"""A file for each order in `out/`, once, although the ERP may delete it the moment that it appears.

The file is written whole in `.fillrate/`. A mark beside it then says that it is ready, and one rename moves it out.
So with no mark it has not left, with a mark and the file it has yet to leave, and with the mark alone it has.
"""

import hashlib
import io

from common.documents.tables.writing import write_csv
from integration.documents.connectors.files import Files
from integration.methods.outgoing import Fate, Outgoing

HEADER = ["order", "line", "kind", "source", "sku", "location", "quantity", "due_on", "unit_cost", "currency"]
OWN = ".fillrate"


def _name(number: str, attempt: int) -> str:
    return number if attempt == 1 else f"{number}.{attempt}"


def as_csv(order: Outgoing) -> bytes:
    rows = (
        (
            order.number,
            x.line,
            order.kind,
            order.source,
            x.sku,
            x.location,
            x.quantity,
            x.due_on,
            x.unit_cost,
            order.currency,
        )
        for x in order.lines
    )
    write_csv(text := io.StringIO(), HEADER, rows)
    return text.getvalue().encode()


def order_file_send(files: Files, order: Outgoing) -> Fate:
    name, content = _name(order.number, order.attempt), as_csv(order)
    ready, mark, digest = f"{OWN}/{name}.ready", f"{OWN}/{name}.mark", hashlib.sha256(content).hexdigest().encode()
    for folder in ("out", OWN):
        files.make_folder(folder)
    marked = files.read(mark)
    # The mark of this very order also stops a second file after a restore has forgotten the first.
    if not (marked == digest or (marked and order.resumed)):
        files.write(ready, content)
        files.write(f"{mark}.new", digest)
        files.rename(f"{mark}.new", mark)
    if files.read(ready) is not None:
        files.rename(ready, f"out/{name}.csv")
    return Fate()


def order_file_fate(files: Files, number: str, attempt: int) -> Fate:
    name = _name(number, attempt)
    if (reason := files.read(f"out/{name}.refused")) is not None:
        return Fate(refusal=reason.decode("utf-8-sig", "replace").strip() or "It gave no reason")
    # With its own mark gone too, it is the folder that is missing, as when a share is not mounted.
    return Fate(taken=files.read(f"out/{name}.csv") is None and files.read(f"{OWN}/{name}.mark") is not None)

"""Two orders that came back from an ERP, and a connection that an admin can try."""

from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings

from common.documents.tables.base import TABLES
from common.services.loading import sources_read, sources_store
from common.services.sources import Choices, sources_of_paths
from fillrate.demo.context import Demo
from integration.documents.connectors.base import table_write
from integration.models import Connection
from integration.services.connections import connection_save
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add

HEADER = ["order", "vendor", "sku", "location", "quantity", "due_on", "reference"]


def after_plan(demo: Demo) -> None:
    buyer, rows = demo.users["buyer"], []
    for number, sku, keyed, later, named in [("45001", "SEL-101", 60, 0, False), ("45002", "SEL-102", 50, 9, True)]:
        line = proposal_add(user=buyer, item_location=demo.item_locations[sku, "CENTRAL"], quantity=Decimal(50))
        order = proposals_approve(user=buyer, versions={line.pk: line.version}).orders[0]
        due_on = order.lines.get().due_on + timedelta(later)
        rows.append((number, order.vendor and order.vendor.code, sku, "CENTRAL", keyed, due_on, order.number * named))
    with TemporaryDirectory() as scratch:
        table_write(Path(scratch), "purchase_orders", HEADER, rows)
        sources, _ = sources_of_paths([Path(scratch)], Choices(), Path(scratch))
        sources_read(None, sources, whole=False, progress=lambda *_: None)
        sources_store(None, sources, whole=False, progress=lambda *_: None)

    # Syncing hands the stock over to it, so that is left to whoever tries it.
    (folder := settings.FILLRATE_HOME / "example-erp" / "in").mkdir(parents=True, exist_ok=True)
    stock = TABLES["stock"]()
    table_write(folder, stock.name, stock.header, stock.rows())
    connection_save(
        user=None, connection=Connection(kind="folder"), name="Example ERP", settings={"path": str(folder.parent)}
    )

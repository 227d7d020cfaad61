"""Asking for a printed document. Each is imported only then, since ReportLab is slow to load."""

import io
from collections.abc import Sequence
from decimal import Decimal

from django.http import FileResponse
from django.utils.text import slugify

from common.methods.errors import Refused
from common.models import User
from inventory.models import Order, Shipment
from inventory.selectors.named import item_scanned
from inventory.selectors.shelves import lot_named
from inventory.selectors.visible import visible_lines

SYMBOLS = {"bars": "Bar code (UPC, EAN or Code 128)", "qr": "QR code", "datamatrix": "Data Matrix"}
GS1_SYMBOLS = {"gs1_128": "GS1-128, with lot, expiry and quantity", "gs1_datamatrix": "GS1 DataMatrix, with the same"}
SYMBOLS |= GS1_SYMBOLS
MOST_LABELS = 480


def pdf_response(name: str, content: bytes) -> FileResponse:
    return FileResponse(io.BytesIO(content), filename=f"{slugify(name) or 'document'}.pdf")


def labels_print(
    *, codes: Sequence[str], symbol: str, copies: int = 1, lot: str = "", quantity: Decimal | None = None
) -> bytes:
    from inventory.documents.labels import labels_pdf
    from inventory.documents.lot_labels import lot_labels_pdf

    if not 0 < len(codes) * copies <= MOST_LABELS:
        raise Refused(f"Print 1 to {MOST_LABELS} labels at a time.")
    if symbol in GS1_SYMBOLS:
        each = [(item, lot_named(item, lot) if lot else None, quantity) for item in map(item_scanned, codes)]
        return lot_labels_pdf([label for label in each for _ in range(copies)], square=symbol == "gs1_datamatrix")
    if lot or quantity:
        raise Refused("Only a GS1 code carries a lot or a quantity. Choose one, or leave those empty.")
    return labels_pdf([item for item in map(item_scanned, codes) for _ in range(copies)], symbol)


def order_print(*, user: User, order: Order) -> bytes:
    from inventory.documents.orders import order_pdf

    return order_pdf(order, list(visible_lines(user).filter(order=order)))


def order_xml(*, user: User, order: Order) -> bytes:
    from inventory.documents.ubl.writing import order_ubl

    return order_ubl(order, list(visible_lines(user).filter(order=order)))


def xml_response(name: str, content: bytes) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"{slugify(name) or 'document'}.xml")


def lading_print(shipment: Shipment) -> FileResponse:
    from inventory.documents.lading import bill_of_lading

    return pdf_response(str(shipment), bill_of_lading(shipment))

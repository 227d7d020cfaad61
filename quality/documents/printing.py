"""Asking for a printed document. Each is imported only then, since ReportLab is slow to load."""

from django.http import FileResponse

from common.models import User
from inventory.documents.printing import pdf_response
from inventory.models import Item, Lot


def approval_print(*, user: User, item: Item, lot: str = "", customer: str = "") -> FileResponse:
    from quality.documents.approval import approval_pdf

    return pdf_response(f"approval-{item.sku}", approval_pdf(user, item, lot, customer))


def certificate_print(*, user: User, lot: Lot, customer: str = "") -> FileResponse:
    from quality.documents.certificate import certificate_pdf

    return pdf_response(f"certificate-{lot.code}", certificate_pdf(user, lot, customer))

"""A lot's certificate of analysis."""

from django.utils import timezone

from common.documents import pdf
from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import Company, User
from inventory.models import Lot
from quality.documents.approval import NONE, change_table, heading, named, required
from quality.selectors.certificates import certificate_of


def certificate_pdf(user: User | None, lot: Lot, customer: str = "") -> bytes:
    found = certificate_of(lot, user)
    if not found.has_evidence:
        raise Refused(f"Lot {lot} has neither readings nor an inspection, so there is nothing to certify.")
    results = [
        [named(one.characteristic), required(one), one.tested, one.found or NONE, one.outcome] for one in found.results
    ]
    inspections = [
        [
            dated(timezone.localdate(one.at)),
            exact(one.quantity),
            one.sample_size,
            one.defectives,
            "Accepted" if one.accepted else "Rejected",
            one.user or NONE,
        ]
        for one in found.inspections
    ]
    about = {
        "Issued by": f"{Company.current().name}\n{dated(timezone.localdate())}",
        "Product": f"{lot.item.sku}\n{lot.item.name}",
        "Lot": lot.code + (f"\nUse by {dated(lot.expires_on)}" if lot.expires_on else ""),
        "Customer": customer or NONE,
    }
    parts = [pdf.blocks(about)]
    if results:
        header = ["Characteristic", "Specification", "Tested", "Lowest / mean / highest, or count", "Result"]
        parts += [heading("Results"), pdf.grid(header, results, [5, 4, 2, 5, 3], [2])]
    if inspections:
        header = ["Day", "Delivered", "Inspected", "Defective", "Result", "By"]
        parts += [heading("Incoming inspection"), pdf.grid(header, inspections, [1] * 6, [1, 2, 3])]
    if found.changes:
        parts += [heading("Changes to these results"), change_table(found.changes)]
    parts += [
        *(pdf.text(f"Note: {words}", after=6) for words in found.notes),
        pdf.text(found.statement, size=11, bold=True, after=14),
        pdf.blocks({"For quality": "\n\nName, date and signature"}),
    ]
    return pdf.document(f"Certificate of analysis: lot {lot}", parts)

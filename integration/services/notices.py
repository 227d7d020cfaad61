"""A person's answer to a notice."""

from datetime import date

from django.db import transaction
from django.db.models import F

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import require_role
from common.services.audit import audit
from integration.models import Book, Handover, Match, Notice
from integration.selectors.lines import Lines
from integration.selectors.visible import who_answers
from integration.services import recording
from inventory.models import Order
from inventory.selectors.access import require_location
from inventory.services.ledger import lock_stock
from manufacturing.models import WorkOrder


@transaction.atomic
def notice_answer(*, user: User, notice: Notice, answer: str, due_on: date | None = None) -> None:
    require_role(user, who_answers(notice.book), "answer this")
    require_location(user, notice.location_id)
    lock_stock()
    notice, book = Notice.objects.get(pk=notice.pk), notice.book
    if notice.answer:
        raise Conflict(f"{notice.answered_by or 'A later sync'} has settled this already. Nothing was saved.")
    if answer not in notice.answers:
        raise Refused(f"The answer must be {' or '.join(notice.answers)}.")
    if answer == "coming" and not due_on:
        raise Refused("Give the day on which it will come, as due_on.")
    if answer == "close":
        for place in Lines(book).rows.filter(pk__in=notice.line_ids).values_list("item_location__location", flat=True):
            require_location(user, place)
        recording.lines_close(book, notice.line_ids)
    elif answer in ("separate", "coming"):
        recording.lines_reopen(book, notice.line_ids, due_on if answer == "coming" else None)
    elif answer == "same":
        Match.objects.filter(book=book, ours__in=notice.line_ids).update(how=Match.How.LIKENESS)
    elif answer == "again":
        refused = Handover.objects.filter(book=book, order_id=notice.order_id, stage=Handover.Stage.REFUSED)
        refused.update(stage=Handover.Stage.APPROVED, attempt=F("attempt") + 1, reason="")
    order = (WorkOrder if book == Book.WORK else Order).objects.get(pk=notice.order_id)
    audit(
        user,
        "order.answer",
        order,
        f"{notice.answers[answer]} {due_on or ''}".strip() + f": {notice}",
        location_id=notice.location_id,
    )
    notice.answer, notice.answered_by = answer, user
    notice.save()

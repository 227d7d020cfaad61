"""Handing orders to the ERP, each exactly once, and following them until it lists them."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction

from common.methods.wording import dated
from integration.documents.connectors.base import Connector
from integration.methods.differences import contents, described
from integration.methods.matching import Line
from integration.methods.outgoing import Declined, Fate
from integration.models import Book, Handover, Match, Notice, Sync
from integration.selectors.lines import Lines
from integration.selectors.outgoing import outgoing, unsent
from integration.services import recording
from inventory.services.ledger import lock_stock

Stage, Kind = Handover.Stage, Notice.Kind
#: An order that the ERP has not taken after so long is put to a person.
CHASE_AFTER = timedelta(2)
UNLISTED = "and does not list it. It no longer counts: see if it has come"


def orders_hand_back(sync: Sync, connector: Connector) -> None:
    """The caller holds the lock that syncs share. Each order is marked before it leaves, and recorded after."""
    for book in Book.values:
        for order_id in unsent(book):
            with transaction.atomic():
                lock_stock()
                if not (order := outgoing(book, order_id)):
                    continue
                handover = recording.handover_of(book, order_id, order.number)
                resumed = handover.stage == Stage.SENDING
                if resumed and handover.sent_in and handover.sent_in.connection_id != sync.connection_id:
                    # Only the connection that began to send it can tell whether it left.
                    continue
                handover.stage, handover.sent_in = Stage.SENDING, sync
                handover.save()
                recording.mark_handed_over(book, order_id, handed_over=True)
            try:
                fate = connector.send(replace(order, number=handover.number, attempt=handover.attempt, resumed=resumed))
            except Declined as refusal:
                fate = Fate(refusal=connector.without_secret(str(refusal)))
            _record(handover, fate)


def fates_follow(sync: Sync, connector: Connector) -> None:
    """Ask what has become of the orders that were sent. Call it before the feed is fetched."""
    sent = Handover.objects.filter(
        sent_in__connection=sync.connection, known_as="", stage__in=[Stage.SENT, Stage.TAKEN]
    )
    for book in Book.values:
        lines = Lines(book)
        waiting = lines.rows.filter(lines.is_waiting).values("pk" if book == Book.WORK else "order")
        for handover in sent.filter(book=book, order_id__in=waiting):
            fate = connector.fate(handover.number, handover.attempt)
            if fate.refusal or fate.deleted or (fate.taken and handover.stage == Stage.SENT):
                _record(handover, fate)


@transaction.atomic
def _record(handover: Handover, fate: Fate) -> None:
    lock_stock()
    handover.stage = Stage.REFUSED if fate.refusal else Stage.TAKEN if fate.taken else Stage.SENT
    handover.reason = fate.refusal[:2000].replace("\0", "")
    handover.save(update_fields=["stage", "reason"])
    if handover.stage == Stage.SENT:
        return
    book, lines = handover.book, Lines(handover.book)
    waiting = lines.in_orders("pk", [handover.order_id], lines.is_waiting)
    recording.notices_pass(book, (line.id for line in waiting), [Kind.UNTAKEN])
    if fate.deleted:
        _lapse(book, waiting, "and it was deleted there. It no longer counts")
    elif fate.refusal and waiting:
        recording.mark_handed_over(book, handover.order_id, handed_over=False)
        text = f"The ERP refused {handover} ({contents(waiting)}): {handover.reason.rstrip('.')}."
        recording.notice_raise(book, Kind.REFUSED, waiting, f"{text} It counts as on order until you close it.")


@transaction.atomic
def orders_follow_up(sync: Sync) -> None:
    """After a good feed: what the ERP took and does not list lapses when due. What it never took is chased."""
    lock_stock()
    for book in Book.values:
        lines, orders = Lines(book), defaultdict(list)
        for line in lines.read(lines.is_waiting):
            orders[line.order_id].append(line)
        asked = Notice.objects.filter(book=book, kind__in=[Kind.UNTAKEN, Kind.REFUSED], answer="")
        asked.filter(pk__in=[pk for pk, order in asked.values_list("pk", "order_id") if order not in orders]).update(
            answer="passed"
        )
        for order_id, waiting in orders.items():
            handover = Handover.objects.filter(book=book, order_id=order_id).select_related("sent_in").first()
            if handover and handover.stage == Stage.TAKEN:
                _lapse(book, [line for line in waiting if line.due_on <= sync.as_of], UNLISTED)
            elif not handover or handover.stage != Stage.REFUSED:
                _chase(sync, book, waiting, handover)


def _lapse(book: str, due: list[Line], then: str) -> None:
    recording.lines_close(book, (line.id for line in due))
    for line in due:
        Match.objects.create(book=book, ours=line.id, how=Match.How.MISSING)
        text = f"{line.number}, {line.place_name}: the ERP took {described([line])}, {then}."
        recording.notice_raise(book, Kind.UNLISTED, [line], text)


def _chase(sync: Sync, book: str, waiting: list[Line], handover: Handover | None) -> None:
    sent_in = handover.sent_in if handover and handover.stage != Stage.APPROVED else None
    if not sent_in and sync.connection.hands_back:
        return
    since = sent_in.as_of if sent_in else waiting[0].since
    if _is_time_to_ask(sync, book, Kind.UNTAKEN, waiting[0].order_id, since):
        text = f"{waiting[0].number} ({contents(waiting)}) was {'sent' if sent_in else 'approved'} on {dated(since)}"
        recording.notice_raise(book, Kind.UNTAKEN, waiting, f"{text}, and the ERP has not taken it. It still counts.")


def _is_time_to_ask(sync: Sync, book: str, kind: str, order_id: int, since: date) -> bool:
    last = Notice.objects.filter(book=book, kind=kind, order_id=order_id).first()
    if last and (not last.answer or (last.sync and sync.as_of - last.sync.as_of < CHASE_AFTER)):
        return False
    return sync.as_of - since >= CHASE_AFTER


def drafts_chase(sync: Sync, unconfirmed: set[str]) -> None:
    """Orders that the ERP lists, and that count, but that no one there has confirmed. Call it after a good feed."""
    own = Notice.objects.filter(kind=Kind.DRAFT, answer="", sync__connection=sync.connection)
    own.exclude(number__in=unconfirmed).update(answer="passed")
    for handover in Handover.objects.filter(sent_in__connection=sync.connection, known_as__in=unconfirmed):
        assert handover.sent_in
        book, since = handover.book, handover.sent_in.as_of
        theirs = [line for line in Lines(book).in_place_of(handover.order_id) if line.is_open]
        if theirs and _is_time_to_ask(sync, book, Kind.DRAFT, theirs[0].order_id, since):
            text = (
                f"{handover} ({contents(theirs)}) went to the ERP on {dated(since)}, where it is {handover.known_as}."
            )
            recording.notice_raise(book, Kind.DRAFT, theirs, f"{text} No one has confirmed it there. It still counts.")

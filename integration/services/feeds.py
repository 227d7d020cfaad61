"""Reading an ERP's state: fetched whole, judged, and stored all or not at all."""

import hashlib
import re
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.utils import timezone

from common.documents.tables.frame import ImportRefused
from common.documents.tables.source import Source
from common.methods.errors import Refused
from common.models import Company, Import
from common.services.imports import import_record_loaded, sheet_record
from common.services.jobs import Job
from common.services.loading import sources_read, sources_store
from common.services.sources import Choices, sources_of_paths
from integration.documents.connectors.base import Connector, Written
from integration.methods.plausibility import STATE_TABLES, Arrival, Feed, doubts, gone_back_in_time
from integration.models import Book, Sync
from integration.selectors.lines import TABLES, Lines
from integration.services.handing_back import drafts_chase, orders_follow_up
from integration.services.renaming import items_rename
from inventory.models import CustomerOrderLine, Stock

#: How many good feeds a new one is held against.
REMEMBERED = 30
#: After the first sync, a connector that can choose reads sales from so long before the last.
OVERLAP = timedelta(62)


class Doubted(Refused):
    """The feed can be read, but not believed."""


def feed_load(job: Job, sync: Sync, connector: Connector) -> None:
    earlier = list(sync.connection.syncs.exclude(loaded=None)[:REMEMBERED])
    with TemporaryDirectory() as scratch:
        (folder := Path(scratch, "in")).mkdir()
        written = connector.fetch(folder, min(earlier[0].as_of, sync.as_of) - OVERLAP if earlier else None)
        if not written:
            sync.notes.append("No table came, so stock and orders are as they were.")
            orders_follow_up(sync)
            return
        sources = _read(job, sync, connector, folder)
        feed = [_arrival(source, folder, written) for source in sources]
    sync.feed, before = feed, [one.feed for one in earlier]
    awaited = sum((one := Lines(book)).rows.filter(one.is_waiting).count() for book in Book.values)
    _stop_unless_accepted(job, sync, doubts(feed, before, _stored_rows(), awaited))
    absent = {one.table for old in before[:1] for one in old} - {one.table for one in feed}
    sync.notes += [f"{table} did not come this time, and is as it was." for table in STATE_TABLES if table in absent]
    unconfirmed = connector.unconfirmed()
    with transaction.atomic():
        _beside_an_erp(sync, feed)
        renamed = items_rename(sync, connector.item_codes())
        outcomes = sources_store(job.user, sources, whole=False, progress=job.progress)
        if any(outcome.faults for outcome in outcomes):
            raise ImportRefused(outcomes, takes_options=False)
        sync.feed = [
            replace(one, until=str(stored.until or ""), brought_news=bool(stored.new or stored.changed))
            for one, stored in zip(feed, outcomes, strict=True)
        ]
        _stop_unless_accepted(job, sync, gone_back_in_time(sync.feed, before[0] if before else ()))
        record = Import(file_names=list(written), sheets=[sheet_record(source) for source in sources])
        import_record_loaded(job.user, record, outcomes)
        orders_follow_up(sync)
        drafts_chase(sync, unconfirmed)
        Sync.objects.filter(pk=sync.pk).update(loaded=record, arrivals=sync.arrivals)
    sync.loaded = record
    sync.notes += renamed
    for warning in (warning for outcome in outcomes for warning in outcome.warnings if warning.kind != "step"):
        job.warn(str(warning))


def _read(job: Job, sync: Sync, connector: Connector, folder: Path) -> list[Source]:
    settings = sync.connection.settings
    answers = {topic: settings[topic] for topic in ("decimal", "dates") if settings.get(topic)}
    choices = Choices(encoding=settings.get("encoding", ""), answers=answers, by_header=True)
    sources, passed = sources_of_paths([folder], choices, folder.parent)
    if passed:
        sync.notes.append(f"Passed over, as no table to import: {', '.join(passed)}.")
    for source in sources:
        name, source.as_of = source.kind.name, sync.as_of
        source.whole = name in STATE_TABLES or name in connector.also_whole
    sources_read(job.user, sources, whole=False, progress=job.progress)
    if any(source.outcome.errors for source in sources):
        raise ImportRefused([source.outcome for source in sources], takes_options=False)
    return sources


def _arrival(source: Source, folder: Path, written: Written) -> Arrival:
    sheet = source.sheet
    with (folder / sheet.file).open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    rows, in_stock = len(source.cells.numbers) if source.cells else 0, 0
    if source.cells and (counts := source.cells.columns.get("on_hand")):
        in_stock = int(counts.spread([bool(re.search("[1-9]", str(cell))) for cell in counts.values], bool).sum())
    at = timezone.localtime(written[sheet.file])
    return Arrival(source.kind.name, sheet.source, rows, digest, at, sheet.ends_in_mid_line, in_stock)


def _stored_rows() -> dict[str, int]:
    counts = {
        name: (one := Lines(book)).rows.filter(one.is_open, one.is_theirs).count() for name, book in TABLES.items()
    }
    customers = CustomerOrderLine.objects.filter(status="open", imported=True).count()
    return counts | {"stock": Stock.objects.exclude(on_hand=0).count(), "customer_orders": customers}


def _stop_unless_accepted(job: Job, sync: Sync, found: list[str]) -> None:
    """An acceptance holds only for the very files that were doubted."""
    accepted = Sync.objects.filter(pk=job.params.get("accept", 0), connection=sync.connection).first()
    if found and not (accepted and {one.digest for one in sync.feed} == {one.digest for one in accepted.feed}):
        raise Doubted("\n".join(found))
    sync.notes += [f"Accepted by {job.user or 'a command'}: {doubt}" for doubt in found]


def _beside_an_erp(sync: Sync, feed: Feed) -> None:
    """From the first time that it sends stock, the ERP owns it."""
    if any(one.table == "stock" for one in feed):
        connection, at = (
            sync.connection,
            min(timezone.now(), *(one.written_at for one in feed if one.table in STATE_TABLES)),
        )
        values = {
            "erp_name": "the ERP" if connection.name == connection.settings.get("path") else connection.name,
            "erp_address": connection.address,
            "erp_data_at": at,
            "erp_stale_at": at + timedelta(hours=connection.stale_hours),
        }
        Company.objects.update_or_create(pk=1, defaults=values)

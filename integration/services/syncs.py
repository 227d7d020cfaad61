"""A sync: follow what was sent, read the ERP's state, hand new orders back, and have the plan run.

Reading comes first, so that an order which someone has already keyed into the ERP is recognised and not sent.
"""

from contextlib import closing
from datetime import date
from typing import Any

from django.utils import timezone

from common.methods.errors import Refused, Unreachable
from common.methods.wording import counted
from common.models import Run, User
from common.services.failures import admins_tell
from common.services.jobs import Job
from common.services.runs import run_start
from integration.documents.connectors.base import Connector
from integration.models import Connection, Sync
from integration.services import recording
from integration.services.connections import connector_of
from integration.services.feeds import Doubted, feed_load
from integration.services.handing_back import fates_follow, orders_hand_back

MOST_CAUSES = 100


def request(
    connection: Connection, *, as_of: date | None = None, accept: Sync | None = None, plan: bool = True
) -> dict[str, Any]:
    """The arguments with which `run_start` or `run_now` makes a sync. With `plan`, a plan is queued after it."""
    if not connection.active:
        raise Refused(f"{connection} is switched off. Switch it on under All pages → ERP connections.")
    if as_of and not 1900 <= as_of.year <= 2200:
        raise Refused("The date must lie between 1900 and 2200.")
    if accept and accept.status != Sync.Status.STOPPED:
        raise Refused(f"{accept} did not stop at a doubtful file, so there is nothing to accept.")
    params = {"connection": connection.pk, "as_of": as_of and as_of.isoformat(), "plan": plan}
    return {
        "kind": "sync",
        "title": f"Sync with {connection}",
        "params": params | ({"accept": accept.pk} if accept else {}),
    }


def sync_start(*, user: User, connection: Connection, as_of: date | None = None, accept: Sync | None = None) -> Run:
    return run_start(user=user, **request(connection, as_of=as_of, accept=accept))


def sync_carry_out(job: Job) -> None:
    connection, given = Connection.objects.get(pk=job.params["connection"]), job.params.get("as_of")
    as_of = date.fromisoformat(given) if given else timezone.localdate()
    sync = Sync.objects.create(connection=connection, run=job.run, as_of=as_of)
    token = recording.CURRENT.set(sync)
    try:
        _exchange(job, sync)
    except Refused as refusal:
        sync.status = Sync.Status.STOPPED if isinstance(refusal, Doubted) else Sync.Status.FAILED
        sync.causes = str(refusal).splitlines()[:MOST_CAUSES]
        sync.save()
        words = "\n".join([*sync.causes, _what_holds(sync)])
        if not job.run.retry:
            admins_tell(job.run, words)
        raise (Unreachable if isinstance(refusal, Unreachable) else Refused)(words) from None
    finally:
        recording.CURRENT.reset(token)
    sync.status = Sync.Status.SUCCEEDED
    sync.save()
    if job.params.get("plan", True):
        run_start(user=job.user, kind="plan", title="Whole plan", params={"as_of": given}, retry=job.run.retry)
    for note in sync.notes:
        job.warn(note)
    sent = counted(sync.sent.exclude(stage="refused").count(), "order")
    done = f"Sent {sent}, and recognised {sync.recognised.count():,}."
    asked = f" For a person to see: {count:,}." if (count := sync.notices.filter(answer="").count()) else ""
    job.succeed(
        "\n".join([done + asked, *(sync.loaded.summary.split("; ") if sync.loaded else [])]),
        url=sync.get_absolute_url(),
    )


def _exchange(job: Job, sync: Sync) -> None:
    """Approved orders go out even if the feed is bad: nothing in it bears on them."""
    job.progress(0, f"Connecting to {sync.connection}")
    with closing(connector_of(sync.connection)) as connector, connector.faults_explained():
        connector.open()
        fates_follow(sync, connector)
        try:
            feed_load(job, sync, connector)
        except Refused:
            _hand_back(job, sync, connector)
            raise
        _hand_back(job, sync, connector)


def _hand_back(job: Job, sync: Sync, connector: Connector) -> None:
    if sync.connection.hands_back:
        job.progress(0.95, "Handing orders back")
        orders_hand_back(sync, connector)


def _what_holds(sync: Sync) -> str:
    if sync.loaded:
        return "The ERP's state was read. Orders that did not go out go with the next sync."
    accept = f" If the files are right, accept them on the page of {str(sync).lower()}, or with --accept."
    return "The last good state is kept." + accept * (sync.status == Sync.Status.STOPPED)

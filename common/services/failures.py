"""What follows when a run fails. One that no one is watching is tried again, and admins hear when it gives up."""

import logging
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from common.models import Company, Run, RunPart, User
from common.models.roles import Role

log = logging.getLogger(__name__)
#: Faults that say nothing about the data, such as a lost connection or a database that is locked or restarting.
PASSING_FAULTS = (OperationalError, InterfaceError, ConnectionError, TimeoutError)
#: The wait before the second, third and fourth try.
PAUSES = [timedelta(minutes=1), timedelta(minutes=5), timedelta(minutes=20)]


@transaction.atomic
def run_fail(run: Run, outcome: str, *, passing: bool, at_once: bool = False) -> None:
    """`at_once` leaves out the first pause, for a fault that was noticed only after it had passed."""
    now, running = timezone.now(), Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING)
    told = {"warnings": run.warnings, "warning_locations": run.warning_locations}
    if not running.update(status=Run.Status.FAILED, finished_at=now, **told):
        return
    RunPart.objects.filter(run=run).delete()
    if run.retry and passing and run.attempt <= len(PAUSES):
        again = Run.objects.create(
            kind=run.kind,
            title=run.title,
            params=run.params,
            retry=True,
            attempt=run.attempt + 1,
            not_before=now if at_once and run.attempt == 1 else now + PAUSES[run.attempt - 1],
        )
        outcome += f" Run {again.pk} takes its place."
    elif run.retry:
        outcome += f" It was tried {run.attempt} times, and has given up." * (run.attempt > 1)
        transaction.on_commit(lambda: admins_tell(run, outcome))
    elif passing:
        outcome += " Start it again."
    Run.objects.filter(pk=run.pk).update(outcome=outcome)


def admins_tell(run: Run, outcome: str) -> None:
    """By mail where that is set up. Their to-do list has it either way."""
    admins = User.objects.filter(role=Role.ADMIN, is_active=True).exclude(email="")
    if settings.EMAIL_CONFIGURED and (addresses := list(admins.values_list("email", flat=True))):
        subject = " ".join(f"Fillrate at {Company.current()}: “{run.title}” failed".split())
        try:
            send_mail(subject, f"{outcome}\n\nIt is run {run.pk}, under All pages → Runs.\n", None, addresses)
        except OSError as error:
            log.warning("Admins could not be told that run %s failed: %s", run.pk, error)

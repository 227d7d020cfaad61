"""The day's sequence. A line has one a day; making it again replaces it."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import accumulate

from django.db import transaction
from django.db.models import Q

from assembly.methods.sequencing import sequence_jobs, sequence_models
from assembly.models import DaySequence, Job, Line
from assembly.planning.spread import Unit, trait_table
from assembly.selectors.checks import job_flaws, refuse
from assembly.selectors.design import Design, codes
from assembly.services.changes import begin_change
from common.methods.batches import batches
from common.methods.errors import Refused
from common.methods.wording import counted, dated
from common.models import User
from common.services.audit import audit

MOST_UNITS = 5000
MOST_JOBS = 1000


def _begin(user: User | None, line: Line) -> Design:
    begin_change(user, "sequence a line", line)
    if not line.active:
        raise Refused(f"Line {line} is retired.")
    return Design.of(line)


def _store(user: User | None, line: Line, day: date, units: list[Unit]) -> DaySequence:
    replaced, _ = line.sequences.filter(day=day).delete()
    instead = ", in place of the earlier sequence" * bool(replaced)
    summary = f"Sequenced {counted(len(units), 'unit')} for {dated(day)}{instead}."
    audit(user, "line.sequence", line, summary, location_id=line.location_id)
    return DaySequence.objects.create(line=line, day=day, units=units, created_by=user)


@transaction.atomic
def models_sequence(*, user: User | None, line: Line, day: date, units: Mapping[str, int]) -> DaySequence:
    """`units` is the day's schedule, by model."""
    design = _begin(user, line)
    wanted = dict.fromkeys(design.model_shares, 0)
    for code, count in units.items():
        if code.casefold() not in wanted:
            raise Refused(f"Line {line} has no model {code}.")
        wanted[code.casefold()] += count
    counts = list(wanted.values())
    if not 1 <= sum(counts) <= MOST_UNITS or min(counts) < 0:
        raise Refused(f"A day's schedule has from 1 to {MOST_UNITS:,} units, and none below zero.")
    listed, ordered = [0, *accumulate(counts)], []
    for model in sequence_models(counts):
        ordered.append({"job": "", "model": design.models[model].code, "options": [], "listed": listed[model]})
        listed[model] += 1
    return _store(user, line, day, ordered)


@transaction.atomic
def jobs_sequence(
    *, user: User | None, line: Line, day: date, count: int | None = None, jobs: Sequence[str] | None = None
) -> DaySequence:
    """Sequence the named `jobs`, or else the `count` that are due first, and take them off the order board."""
    design = _begin(user, line)
    chosen = list(line.jobs.filter(Q(sequence=None) | Q(sequence__day=day)))
    if jobs is not None:
        waiting, named = {job.code.casefold() for job in chosen}, {code.casefold() for code in jobs}
        if unknown := [code for code in jobs if code.casefold() not in waiting]:
            raise Refused(f"These jobs are not on the order board of line {line}: {', '.join(unknown[:10])}.")
        chosen = [job for job in chosen if job.code.casefold() in named]
    chosen = chosen[:count]
    if not chosen:
        raise Refused(f"Line {line} has no jobs to sequence. Add or import some first.")
    if len(chosen) > MOST_JOBS:
        raise Refused(f"A day's sequence takes at most {MOST_JOBS:,} jobs.")
    refuse(flaw for job in chosen for flaw in job_flaws(design, job))
    models = {model.code.casefold(): model.code for model in design.models}
    options = {str(option).casefold(): str(option) for option in design.options}
    units = [
        {
            "job": job.code,
            "model": models.get(job.model.casefold()) or next(iter(models.values()), ""),
            "options": sorted(options[code] for code in codes(job.options.casefold())),
            "listed": at,
        }
        for at, job in enumerate(chosen)
    ]
    sequence = _store(user, line, day, [units[at] for at in sequence_jobs(trait_table(units)[1])])
    for some in batches(chosen):
        Job.objects.filter(pk__in=[job.pk for job in some]).update(sequence=sequence)
    return sequence


@transaction.atomic
def sequence_withdraw(*, user: User | None, sequence: DaySequence) -> None:
    """Its jobs go back on the order board."""
    line = sequence.line
    begin_change(user, "withdraw a sequence", line)
    if line.sequences.filter(pk=sequence.pk).delete()[0]:
        audit(
            user,
            "line.sequence",
            line,
            f"Withdrew the sequence for {dated(sequence.day)}.",
            location_id=line.location_id,
        )

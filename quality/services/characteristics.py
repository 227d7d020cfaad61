from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import transaction

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS
from common.services.audit import audit, audit_trail
from quality.methods.constants import LARGEST_SUBGROUP
from quality.methods.readings import LARGEST
from quality.methods.shewhart import LANEY
from quality.models import Characteristic, Study
from quality.services.changes import begin_change
from quality.services.specifications import rejudging, specification_revise
from quality.services.studies import study_recount

SETTINGS = [
    "code", "name", "item", "work_center", "unit", "chart", "subgroup_size", "interval_minutes", "lsl", "usl",
    "target", "revision", "distribution", "lower_bound", "upper_bound", "gauge",
    "rules", "drift_alarm", "ewma_weight", "ewma_width", "cusum_slack", "cusum_limit", "active",
]  # fmt: skip
BOUNDS = {
    "subgroup_size": (1, 1_000_000_000),
    "interval_minutes": (1, 527_040),
    "ewma_weight": (0.01, 1),
    "ewma_width": (1, 6),
    "cusum_slack": (0, 3),
    "cusum_limit": (1, 50),
} | dict.fromkeys(["lsl", "usl", "target", "lower_bound", "upper_bound"], (-int(LARGEST), int(LARGEST)))


def _label(name: str) -> str:
    return str(Characteristic._meta.get_field(name).verbose_name)  # type: ignore[union-attr]


def problems(record: Characteristic, charted_as: str | None) -> Iterator[tuple[str, str]]:
    """Each field at fault and why. `charted_as` is the chart that its stored subgroups belong to."""
    for name, (least, most) in BOUNDS.items():
        if (value := getattr(record, name)) is not None and not least <= value <= most:
            yield name, f"The {_label(name)} must be from {least:,} to {most:,}."
    size, lsl, usl, target = record.subgroup_size, record.lsl, record.usl, record.target
    if record.chart == "individuals" and size not in (None, 1):
        yield "subgroup_size", "An individuals chart has subgroups of 1."
    if record.variable and record.chart != "individuals" and size and not 2 <= size <= LARGEST_SUBGROUP:
        yield "subgroup_size", f"This chart needs subgroups of 2 to {LARGEST_SUBGROUP}."
    if lsl is not None and usl is not None and lsl >= usl:
        yield "lsl", "The lower specification must be below the upper."
    elif target is not None and ((lsl is not None and target < lsl) or (usl is not None and target > usl)):
        yield "target", "The target must lie within the specification."
    if not record.variable and record.drift_alarm != "none":
        yield "drift_alarm", "EWMA and CUSUM are for measured values, not counts."
    low, high = record.lower_bound, record.upper_bound
    if any(low is not None and above is not None and low >= above for above in (usl, high)):
        yield "lower_bound", "The natural lower bound must be below the upper specification and the upper bound."
    if high is not None and lsl is not None and high <= lsl:
        yield "upper_bound", "The natural upper bound must be above the lower specification."
    if not record.variable and record.distribution not in ("", "normal"):
        yield "distribution", "A distribution is fitted to measured values, not to counts."
    if charted_as in (None, record.chart):
        return
    if LANEY.get(charted_as or "", charted_as) == LANEY.get(record.chart, record.chart):
        if record.current_study().frozen_at:
            yield (
                "chart",
                f"The limits of {record} are frozen. Have a manager start a new study, then change the chart.",
            )
    else:
        yield "chart", f"{record} already has subgroups on a {charted_as} chart. Give the new chart a code of its own."


@transaction.atomic
def characteristic_save(
    *,
    user: User | None,
    characteristic: Characteristic | None = None,
    version: int | None = None,
    revised_from: datetime | None = None,
    revised_for: str = "",
    mistyped: bool = False,
    **values: Any,
) -> Characteristic:
    """Add a characteristic, with its first study, or change one.

    New limits are a revision, from now or from `revised_from`. If the old ones were `mistyped`, the new ones
    take their place. Readings that are judged anew get a `Rejudgement`.
    """
    begin_change(user, INSPECTORS, "set up characteristics", characteristic or Characteristic())
    record = Characteristic.objects.get(pk=characteristic.pk) if characteristic else Characteristic()
    if characteristic and version != record.version:
        last = audit_trail(record).filter(action="characteristic.change").first()
        what = f"{last.user or 'Fillrate'}: {last.summary}" if last else "An import changed it."
        raise Conflict(f"{record} was changed while you were editing. {what}")
    charted_as = record.chart if characteristic and record.subgroups.exists() else None
    limits = record.limits
    changes = {name: (getattr(record, name), new) for name, new in values.items() if getattr(record, name) != new}
    for name, value in values.items():
        setattr(record, name, value)
    begin_change(user, INSPECTORS, "set up characteristics", record)
    if faults := [message for _, message in problems(record, charted_as)]:
        raise Refused(" ".join(faults))
    if Characteristic.objects.filter(code__iexact=record.code).exclude(pk=record.pk).exists():
        raise Refused(f"The code {record.code} is in use, perhaps in another letter case.")
    if characteristic is None:
        record.save()
        Study.objects.create(characteristic=record)
        audit(user, "characteristic.add", record, f"Added {record}", location_id=record.location_id)
    elif changes:
        why = "The old limits were mistyped" if mistyped else "A revision was dated back"
        with rejudging(user, Characteristic.objects.filter(pk=record.pk), why + f": {revised_for}" * bool(revised_for)):
            if not mistyped:
                specification_revise(user, record, limits, revised_for, revised_from)
            record.version += 1
            record.save()
        if "chart" in changes:
            study_recount(record.current_study())
        words = "; ".join(
            f"{_label(name)} from {'empty' if old in (None, '') else old} to {'empty' if new in (None, '') else new}"
            for name, (old, new) in changes.items()
        )
        words += ". The old limits were mistyped" * mistyped + f". Why: {revised_for}" * bool(revised_for)
        audit(user, "characteristic.change", record, f"Changed {words}.", location_id=record.location_id)
    return record

"""Keeping the headlines of the capability reports, so that a list need not work out every one."""

from importlib.metadata import version

from django.db.models import Count, OuterRef, Subquery, Sum

from common.models import User
from quality.models import Characteristic, Rejudgement, Standing
from quality.selectors.access import visible
from quality.selectors.capability import capability_report, reported_study


def _standing(characteristic: Characteristic, stamp: str) -> Standing:
    standing = Standing(characteristic=characteristic, stamp=stamp)
    if report := capability_report(characteristic, reported_study(characteristic)):
        standing.state = report.state
        # A count of flaws is no share of parts, and no count is judged by an index.
        standing.observed_ppm = None if report.distribution == "poisson" else report.observed_ppm
        if report.capability and report.enough:
            cpk = report.capability.within.actual
            standing.cpk, standing.ppk = cpk.value if cpk else None, report.ppk
    return standing


def standings_refresh(user: User | None) -> None:
    """Call it before `ranking`. A stamp is read before its data, so a change in between is only worked out twice."""
    rejudged = Rejudgement.objects.filter(characteristic=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    characteristics = visible(Characteristic.objects.all(), user, "").annotate(
        studied=Count("studies"), changes=Sum("studies__version"), rejudged=Subquery(rejudged)
    )
    known, release = dict(Standing.objects.values_list("pk", "stamp")), version("fillrate")
    stale = [
        _standing(one, stamp)
        for one in characteristics.filter(studied__gt=0)
        if known.get(one.pk) != (stamp := f"{release} {one.version} {one.changes} {one.rejudged}")
    ]
    fields = ["stamp", "state", "cpk", "ppk", "observed_ppm"]
    Standing.objects.bulk_create(stale, update_conflicts=True, update_fields=fields, unique_fields=["characteristic"])

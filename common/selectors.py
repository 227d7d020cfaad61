"""What of the runs a person may see, for pages and the API alike."""

import re
from collections.abc import Sequence

from django.db.models import Q, QuerySet

from common.models import Run, User


def own_places(user: User) -> list[str]:
    """The codes of the locations that `user` is limited to; empty means all."""
    return list(user.locations.values_list("code", flat=True))


def visible_runs(user: User) -> QuerySet[Run]:
    """Plans concern everyone. Other runs can name any location's records, so a limited person sees only their own."""
    runs = Run.objects.select_related("requested_by")
    return runs.filter(Q(kind="plan") | Q(requested_by=user)) if own_places(user) else runs


def visible_warnings(run: Run, places: Sequence[str]) -> list[str]:
    """A plan's warning names its item-location as "SKU at CODE". Those that name none of `places` are left out."""
    if not places or run.kind != "plan":
        return run.warnings
    own = re.compile(rf" at ({'|'.join(map(re.escape, places))})( has no |\. | and [\d,]+ more)")
    return [warning for warning in run.warnings if own.search(warning)]

"""Entering several characteristics of one part at once."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from common.methods.errors import Conflict, Forbidden, Refused
from common.models import User
from quality.models import Characteristic
from quality.selectors.verdicts import Verdict
from quality.services.subgroups import Implausible, subgroup_add


class Doubted(Refused):
    def __init__(self, doubts: Mapping[Characteristic, Implausible]) -> None:
        super().__init__(" ".join(f"{characteristic}: {doubt}" for characteristic, doubt in doubts.items()))
        self.doubts = doubts


@transaction.atomic
def part_add(*, user: User | None, measured: Mapping[Characteristic, dict[str, Any]], **shared: Any) -> list[Verdict]:
    """A subgroup of each characteristic, or none of them. `shared` has the tags, and the key for a retry."""
    if not measured:
        raise Refused("Enter the readings of at least one characteristic.")
    verdicts, doubts = [], {}
    for characteristic, values in measured.items():
        try:
            verdicts.append(subgroup_add(user=user, characteristic=characteristic, **shared | values))
        except Implausible as doubt:
            doubts[characteristic] = doubt
        except (Forbidden, Conflict):
            raise
        except Refused as error:
            raise Refused(f"{characteristic.name or characteristic}: {error}") from None
    if doubts:
        raise Doubted(doubts)
    return verdicts

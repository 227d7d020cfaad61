"""What was measured on an item, or on one lot of it, characteristic by characteristic."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from django.db.models import Q, QuerySet

from common.models import User
from inventory.models import Item, Lot
from quality.methods.readings import show
from quality.methods.shewhart import BINOMIAL
from quality.methods.specifications import Specification
from quality.models import Characteristic, Subgroup
from quality.selectors.access import visible
from quality.selectors.changes import Change, alterations, listed
from quality.selectors.points import specifications

TONES = {"Conforms": "good", "Does not conform": "bad", "In doubt": "warn"}


def characteristics_of(item: Item, user: User | None) -> QuerySet[Characteristic]:
    found = item.characteristics.filter(active=True).select_related("gauge", "work_center", "item")
    return visible(found.prefetch_related("past_specifications", "studies"), user, "")


@dataclass(frozen=True)
class Result:
    characteristic: Characteristic
    specification: Specification
    subgroups: list[Subgroup]
    #: Those whose gauge is in doubt, but which have been measured again with a sound one.
    repeated: frozenset[int] = frozenset()

    @property
    def values(self) -> list[float]:
        """Readings, or what an attribute chart plots."""
        variable = self.characteristic.variable
        return [x for one in self.subgroups for x in (one.readings if variable else [one.value])]

    @property
    def tested(self) -> str:
        """Readings taken, or units inspected."""
        return show(sum(one.size for one in self.subgroups))

    @property
    def found(self) -> str:
        """For people: the lowest, the mean and the highest, or what was counted."""
        if not self.subgroups:
            return ""
        if self.characteristic.variable:
            return " / ".join(show(x, 7) for x in (min(self.values), fmean(self.values), max(self.values)))
        count, size = sum(one.readings[0] for one in self.subgroups), sum(one.size for one in self.subgroups)
        return listed(self.characteristic, [count], size)

    @property
    def _none_allowed(self) -> bool:
        """A defective unit is one that does not conform, so it takes a limit to allow any."""
        return self.characteristic.chart in BINOMIAL and self.specification.usl is None

    @property
    def requirement(self) -> str:
        return "None defective" if self._none_allowed else str(self.specification)

    @property
    def outside(self) -> int:
        return sum(not self.specification.allows(x) or (self._none_allowed and x > 0) for x in self.values)

    @cached_property
    def doubts(self) -> list[str]:
        return sorted({one.doubt for one in self.subgroups if one.pk not in self.repeated} - {""})

    @cached_property
    def changes(self) -> list[Change]:
        return list(alterations(self.characteristic, self.subgroups)) if self.subgroups else []

    @property
    def outcome(self) -> str:
        if not self.subgroups:
            return "Not tested"
        if self.outside:
            return "Does not conform"
        return "In doubt" if self.doubts else "Conforms" if self.requirement else "For information"

    @property
    def tone(self) -> str:
        return TONES.get(self.outcome, "")


def _repeated(subgroups: list[Subgroup]) -> frozenset[int]:
    """The doubted ones, if at least as many sound ones follow the last of them."""
    doubted = [at for at, one in enumerate(subgroups) if one.doubt]
    enough = doubted and len(subgroups) - 1 - doubted[-1] >= len(doubted)
    return frozenset(subgroups[at].pk for at in doubted) if enough else frozenset()


def lot_results(lot: Lot) -> list[Result]:
    """All its readings, excluded or not, by the limits of their day. A made lot may be named after its work order.

    Retiring a characteristic does not unmake its readings.
    """
    own = Q(lot__iexact=lot.code) | Q(lot="", work_order__iexact=lot.code)
    subgroups = list(
        Subgroup.objects.filter(own, characteristic__item=lot.item).prefetch_related("gauge__calibrations")
    )
    measured = Q(active=True) | Q(pk__in={one.characteristic_id for one in subgroups})
    found = []
    for characteristic in lot.item.characteristics.filter(measured).prefetch_related("past_specifications"):
        on, taken = specifications(characteristic), [s for s in subgroups if s.characteristic_id == characteristic.pk]
        groups: dict[Specification, list[Subgroup]] = {} if taken else {characteristic.limits: []}
        for subgroup in taken:
            groups.setdefault(on(subgroup.taken_at), []).append(subgroup)
        found += [Result(characteristic, *pair, _repeated(taken)) for pair in groups.items()]
    return found


def latest_result(characteristic: Characteristic, lot: str = "") -> Result:
    """The latest subgroup, or five single readings, against today's limits: what a customer is asked to approve."""
    subgroups = characteristic.subgroups.filter(Q(lot__iexact=lot) | Q(work_order__iexact=lot) if lot else Q())
    count = 5 if characteristic.chart == "individuals" else 1
    latest = list(subgroups.prefetch_related("gauge__calibrations").reverse()[:count])
    return Result(characteristic, characteristic.limits, latest[::-1])

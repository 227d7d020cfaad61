"""What the inspector is told of a subgroup."""

from dataclasses import dataclass

from quality.models import Alert, Subgroup
from quality.selectors.points import Point, findings, point_of


@dataclass(frozen=True)
class Verdict:
    subgroup: Subgroup
    point: Point
    findings: list[str]
    alert: Alert | None
    created: bool = False

    @property
    def warnings(self) -> list[str]:
        return [doubt] if (doubt := self.subgroup.doubt) else []

    @property
    def state(self) -> str:
        judged = self.subgroup.study.can_judge and not self.point.excluded
        if judged and self.point.signals:
            return "out_of_control"
        return "out_of_specification" if self.point.outside else "in_control" if judged else "not_judged"


def verdict_of(subgroup: Subgroup) -> Verdict:
    point = point_of(subgroup)
    return Verdict(subgroup, point, findings(subgroup.study, point), subgroup.alerts.first())

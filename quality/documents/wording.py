"""What a report says of the data that it left out or changed, for the page and the PDF alike."""

from dataclasses import dataclass
from datetime import datetime

from quality.methods.readings import show
from quality.selectors.capability import Report


@dataclass(frozen=True)
class Change:
    subgroup_id: int
    label: str
    what: str
    readings: str
    outside: int
    why: str
    who: str
    when: datetime | None


def listed(readings: list[float]) -> str:
    return "; ".join(map(show, readings))


def changes(report: Report) -> list[Change]:
    found = [
        Change(
            point.id,
            point.label,
            "Excluded",
            listed(point.readings),
            len(point.outside),
            point.excluded,
            str(stored.excluded_by or ("An import" if stored.imported else "Fillrate")),
            stored.excluded_at,
        )
        for point, stored in report.exclusions
    ]
    limits, variable = {point.id: point.specification for point in report.everything}, report.characteristic.variable
    for one in report.corrections:
        was, now = (
            listed(readings) + f" in {show(size)}" * (not variable)
            for readings, size in [(one.old_readings, one.old_size), (one.new_readings, one.new_size)]
        )
        outside = sum(not limits[one.subgroup_id].allows(x) for x in one.old_readings) * variable
        who = str(one.user or ("An import" if one.reason.startswith("Import") else "Fillrate"))
        found.append(
            Change(one.subgroup_id, one.subgroup.label, "Corrected", f"{was} → {now}", outside, one.reason, who, one.at)
        )
    return found

from collections.abc import Iterable, Sequence
from typing import Any

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Choice, Code, Column, Moment, Real, Reference, Text, Whole
from common.documents.tables.frame import Frame
from common.services.bulk import analyse
from quality.methods.shewhart import VARIABLE
from quality.models import Characteristic, Subgroup
from quality.selectors.access import visible
from quality.services.changes import lock_quality
from quality.services.measurements import NOT_IN_FILE, Incoming, SubgroupLoader


@register
class Measurements(Table):
    name = "measurements"
    description = "A row for each reading; on attribute charts a row for each subgroup, with its count and size."
    after = ["characteristics"]
    columns = [
        Column("characteristic", Reference(Characteristic), required=True),
        Column("subgroup", Code(), required=True),
        Column("value", Real(), required=True),
        Column("size", Real(above=0)),
        Column("phase", Choice(Subgroup.Phase.values)),
        Column("taken_at", Moment()),
        Column("lot", Code()),
        Column("study", Whole(least=1, most=100_000), help="The version of the limits."),
        Column("excluded", Text(500), help="The cause for which the subgroup is left out."),
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_quality()
        found: dict[int, dict[str, Incoming]] = {}
        for number, row in frame.rows():
            label = row.pop("subgroup")
            subgroups = found.setdefault(row.pop("characteristic"), {})
            entry = subgroups.get(label) or subgroups.setdefault(label, Incoming(number, label))
            entry.readings.append(row.pop("value"))
            self._gather(frame, number, entry, row)
        for characteristic in Characteristic.objects.select_related("work_center"):
            if replace or characteristic.pk in found:
                entries = list(found.get(characteristic.pk, {}).values())
                for entry in entries:
                    entry.cells = {name: "" for name in ("lot", "excluded") if name in frame} | entry.cells
                SubgroupLoader(self.user, frame, characteristic).load(entries, replace=replace)
        analyse(Subgroup, frame.outcome.new)

    def _gather(self, frame: Frame, number: int, entry: Incoming, row: dict[str, Any]) -> None:
        """Any of a subgroup's rows may describe it. Its time is that of its earliest reading."""
        for name, value in row.items():
            if value is None:
                continue
            if name != "taken_at":
                if entry.cells.setdefault(name, value) != value:
                    frame.error(number, name, f"differs from row {entry.row}, in the same subgroup")
            else:
                entry.cells[name] = min(entry.cells.get(name, value), value).replace(microsecond=0)

    def rows(self) -> Iterable[Sequence[Any]]:
        subgroups = visible(Subgroup.objects.exclude(excluded=NOT_IN_FILE), self.user)
        names = "characteristic__code", "characteristic__chart", "label", "readings", "size"
        table = subgroups.order_by("characteristic__code", "study__number", "taken_at", "pk").values_list(
            *names, "phase", "taken_at", "lot", "study__number", "excluded"
        )
        for code, chart, label, readings, size, *rest in table.iterator(5000):
            for reading in readings:
                yield code, label, reading, None if chart in VARIABLE else size, *rest

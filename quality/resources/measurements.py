import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Choice, Code, Column, Moment, Real, Reference, Text, Whole, YesNo
from common.documents.tables.frame import Cells, Frame
from common.services.bulk import analyse
from quality.methods.shewhart import VARIABLE
from quality.models import Characteristic, Gauge, Subgroup
from quality.models.subgroups import DOUBTED, TAGS
from quality.resources import sheets
from quality.selectors.access import visible
from quality.services.changes import lock_quality
from quality.services.measurements import NOT_IN_FILE, SubgroupLoader
from quality.services.screening import Incoming, same_occasion


@register
class Measurements(Table):
    name = "measurements"
    description = "A row for each reading, or for each subgroup with its readings side by side; counts with their size."
    after = ["characteristics", "past_specifications", "gauges"]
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
        Column("work_order", Code(), aliases=["job", "wo"]),
        Column("machine", Code()),
        Column("operator", Code()),
        Column("gauge", Reference(Gauge)),
        Column("confirmed", YesNo(), help="The reading is right, however far out."),
        Column("excluded_by", Text(200), help="Who left the subgroup out."),
    ]
    also_reads = sheets.COLUMNS

    @classmethod
    def arrange(cls, layout: Any) -> None:
        sheets.arrange(layout)

    def likeliest(self, name: str, cells: Cells) -> str:
        """A sheet is often named after what it measures."""
        words = set(re.findall(r"[\w-]+", cells.outcome.source.casefold().replace("_", " ")))
        named = [code for code in Characteristic.objects.values_list("code", flat=True) if code.casefold() in words]
        return named[0] if len(named) == 1 else ""

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_quality()
        known = Characteristic.objects.select_related("work_center", "gauge").in_bulk()
        found: dict[int, list[Incoming]] = {}
        latest: dict[tuple[int, str], Incoming] = {}
        last: dict[int, Incoming] = {}
        for number, pk, label, readings, row in self._rows(frame):
            entry = latest.get((pk, label))
            if entry and self._is_another(known[pk], entry, row.get("taken_at"), follows=last[pk] is entry):
                entry = next((one for one in entry.namesakes if same_occasion(one.moment, row["taken_at"])), None)
            if entry is None:
                earlier = latest.get((pk, label))
                entry = Incoming(number, label, namesakes=earlier.namesakes if earlier else [])
                entry.namesakes.append(entry)
                found.setdefault(pk, []).append(entry)
            elif "value" not in frame:
                frame.error(
                    number, "subgroup", f"is that of row {entry.row}. If numbers restart, add a column of dates"
                )
            latest[pk, label] = last[pk] = entry
            entry.readings += readings
            entry.rows += [number] * len(readings)
            self._gather(frame, number, entry, row)
        blank: dict[str, Any] = {name: "" for name in (*TAGS, "excluded") if name in frame}
        blank |= {"gauge": None} if "gauge" in frame else {}
        for pk, characteristic in known.items():
            if replace or pk in found:
                for entry in found.get(pk, []):
                    entry.cells = blank | entry.cells
                SubgroupLoader(self.user, frame, characteristic).load(found.get(pk, []), replace=replace)
        analyse(Subgroup, frame.outcome.new)

    def _rows(self, frame: Frame) -> Iterator[tuple[int, int, str, list[float], dict[str, Any]]]:
        names = [name for name in ("value", *sheets.READINGS) if name in frame]
        for number, row in frame.rows():
            readings = [reading for name in names if (reading := row.pop(name)) is not None]
            if (clock := row.pop("time_of_day", None)) and row["taken_at"]:
                row["taken_at"] = timezone.make_aware(datetime.combine(timezone.localdate(row["taken_at"]), clock))
            label = row.pop("subgroup", None) or (
                row["taken_at"] and f"{timezone.localtime(row['taken_at']):%Y-%m-%d %H:%M}"
            )
            if not readings:
                frame.warn(number, "", "has no readings and was passed over")
            elif not label:
                frame.error(number, "taken_at", "is empty, and the subgroup has no number to go by")
            else:
                yield number, row.pop("characteristic"), label, readings, row

    def _is_another(
        self, characteristic: Characteristic, entry: Incoming, moment: datetime | None, *, follows: bool
    ) -> bool:
        """The same number on another day is another subgroup, unless one that is still short goes straight on."""
        size = characteristic.subgroup_size if characteristic.variable and characteristic.chart != "individuals" else 1
        return not same_occasion(entry.moment, moment) and (not follows or len(entry.readings) >= (size or 99))

    def _gather(self, frame: Frame, number: int, entry: Incoming, row: dict[str, Any]) -> None:
        """Any of a subgroup's rows may describe it. Its time is that of its earliest reading."""
        for name, value in row.items():
            if value is None:
                continue
            if name == "taken_at":
                entry.cells[name] = min(entry.cells.get(name, value), value).replace(microsecond=0)
            elif name == "confirmed":
                entry.confirmed = entry.confirmed | {number} if value else entry.confirmed
            elif entry.cells.setdefault(name, value) != value and name not in ("operator", "machine", "work_order"):
                frame.error(number, name, f"differs from row {entry.row}, in the same subgroup")

    def rows(self) -> Iterable[Sequence[Any]]:
        subgroups = visible(Subgroup.objects.exclude(excluded=NOT_IN_FILE), self.user)
        names = "characteristic__code", "characteristic__chart", "label", "readings", "size"
        more = "work_order", "machine", "operator", "gauge__code", "excluded_name", "excluded_by__username"
        table = subgroups.order_by("characteristic__code", "study__number", "taken_at", "pk").values_list(
            *names, "phase", "taken_at", "lot", "study__number", "excluded", *more
        )
        for code, chart, label, readings, size, *rest, named, user in table.iterator(5000):
            for reading in readings:
                yield (
                    code,
                    label,
                    reading,
                    None if chart in VARIABLE else size,
                    *rest,
                    not rest[4].startswith(DOUBTED),
                    named or user,
                )

from typing import Any

from django.db.models import F, QuerySet

from assembly.models import Line
from assembly.selectors.access import visible
from assembly.services.changes import lock_lines
from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Number, Reference, YesNo
from common.documents.tables.frame import Frame
from common.resources.records import RecordTable
from inventory.models import Location


@register
class AssemblyLines(RecordTable):
    name = "assembly_lines"
    description = "An assembly line's shift and planned output. A line that only other tables name gets the defaults."
    after = ["locations"]
    model = Line
    key = ["code"]
    columns = [
        Column("code", Code(), required=True, aliases=["line", "assembly line"], help="The line's code."),
        Column("name", aliases=["description"], help="What people call the line."),
        Column("location", Reference(Location), aliases=["plant", "site"], help="Blank opens the line to everyone."),
        Column("time_unit", Choice(Line.Unit.values), aliases=["unit"], help="Of the elements; minutes by default."),
        Column("shift_minutes", Number(above=0, most=1440), aliases=["shift time"], help="Worked; 480 by default."),
        Column("units_per_shift", Number(above=0), aliases=["output"], help="Wanted; the models' total by default."),
        Column("active", YesNo(), help="No retires the line."),
    ]

    def queryset(self) -> QuerySet[Any]:
        return visible(Line.objects.all(), self.user, "")

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_lines()
        before = set(Line.objects.values_list())
        super().load(frame, replace=replace)
        changed = {row[0] for row in before - set(Line.objects.values_list())}
        Line.objects.filter(pk__in=changed).update(version=F("version") + 1)

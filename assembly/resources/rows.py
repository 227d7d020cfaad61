"""The tables whose rows belong to a line. A file replaces the rows of each line that it names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from assembly.models import Element, Job, Line, Option, ProductModel
from assembly.models.lines import MOST_STATIONS
from assembly.selectors.access import visible
from assembly.selectors.checks import Flaw, element_flaws, job_flaws, product_flaws
from assembly.selectors.design import Design, codes
from assembly.services.changes import lock_lines
from assembly.services.lines import record_change
from common.documents.tables.base import Table, register
from common.documents.tables.columns import Code, Column, Day, Number, Text, Whole
from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.selectors.access import allowed_locations
from common.services.bulk import update_objects

LINE = Column("line", Code(), required=True, aliases=["assembly line"], help="A line that is not known is added.")
LIST = Text(10_000)


class LineRows(Table):
    model: ClassVar[Any]
    #: The columns that tell one line's rows apart.
    key: ClassVar[Sequence[str]]

    def flaws(self, design: Design, rows: list[Any]) -> Iterator[Flaw]:
        """What would be wrong with the line if these were its rows."""
        raise NotImplementedError

    def kept(self, design: Design, rows: list[Any], absent: list[Any]) -> list[Any]:
        """Of the stored rows that the file lacks, those that must stay."""
        return []

    def saved(self, design: Design, rows: list[Any]) -> None:
        """Called last for each line that the file names."""

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_lines()
        lines = {line.code.casefold(): line for line in Line.objects.all()}
        named: dict[str, list[tuple[int, dict[str, Any]]]] = {}
        for number, cells in frame.rows():
            code = cells.pop("line")
            if code.casefold() not in lines:
                lines[code.casefold()] = Line.objects.create(code=code, imported=True)
            named.setdefault(code.casefold(), []).append((number, cells))
        allowed = allowed_locations(self.user)
        # A row that could not be read is missing here, and would make its followers look wrong too.
        complete = not frame.outcome.errors
        for key, line in lines.items():
            if allowed and line.location_id not in (None, *allowed):
                if key in named:
                    frame.error(named[key][0][0], "line", f"{line} is not at one of your locations")
            elif key in named and complete:
                self._load_line(frame, line, named[key], revive=replace)
            elif replace and line.imported and complete:
                self.retire(frame, line)

    def retire(self, frame: Frame, line: Line) -> None:
        """With `--replace`, for an imported line that the file does not name."""
        self._load_line(frame, line, [], revive=False)

    def _load_line(self, frame: Frame, line: Line, incoming: list[tuple[int, dict[str, Any]]], revive: bool) -> None:
        names = [self.fields[name].attribute for name in self.key]
        stored = {tuple(getattr(r, n).casefold() for n in names): r for r in self.model.objects.filter(line=line)}
        rows, numbers, changed, touched = [], {}, set(), set()
        for position, (number, cells) in enumerate(incoming, 1):
            row = stored.pop(tuple(cells[name].casefold() for name in self.key), None) or self.model(line=line)
            values = {self.fields[name].attribute: value for name, value in cells.items()}
            if self.model is Element:
                values["position"] = position
            for name, value in values.items():
                if row.pk and name in names:
                    continue
                value = self.model._meta.get_field(name).get_default() if value is None else value
                if row.pk and getattr(row, name) != value:
                    touched.add(name)
                    changed.add(row)
                setattr(row, name, value)
            rows.append(row)
            numbers[id(row)] = number
        design = Design.of(line)
        kept = self.kept(design, rows, list(stored.values()))
        if flaws := list(self.flaws(design, rows + kept)):
            for flaw in flaws:
                frame.error(numbers.get(id(flaw.row)), flaw.column, f"on line {line}: {flaw.message}")
            return
        if kept and self.model is not Job:
            frame.warn(None, "", f"Line {line} still uses {', '.join(map(str, kept))}, which the file lacks; kept.")
        new, gone = [row for row in rows if not row.pk], [row.pk for row in set(stored.values()) - set(kept)]
        for some in batches(gone):
            self.model.objects.filter(pk__in=some).delete()
        update_objects(list(changed), list(touched))
        self.model.objects.bulk_create(new, batch_size=2000)
        self.saved(design, rows)
        outcome = frame.outcome
        outcome.new, outcome.changed = outcome.new + len(new), outcome.changed + len(changed)
        outcome.unchanged += len(rows) - len(new) - len(changed)
        outcome.closed += len(gone)
        revived = revive and self.model is Element and line.imported and not line.active
        if new or changed or gone or revived:
            line.active = line.active or revived
            counts = f"{len(new):,} new, {len(changed):,} changed, {len(gone):,} removed"
            record_change(self.user, "line.import", line, f"Imported {self.name}: {counts}.")

    def rows(self) -> Iterable[Sequence[Any]]:
        names = [column.attribute for column in self.fields.values()][1:]
        rows = visible(self.model.objects.filter(line__active=True), self.user)
        return rows.order_by("line__code", *self.model._meta.ordering).values_list("line__code", *names).iterator(5000)


def _named(design: Design) -> set[str]:
    """The models, features and options that the line's elements and waiting jobs name."""
    texts = [text for element in design.elements for text in (element.only_models, element.option)]
    texts += [f"{job.model} {job.options}" for job in design.line.jobs.filter(sequence=None)]
    return set(codes(" ".join(texts).casefold()))


@register
class AssemblyModels(LineRows):
    name = "assembly_models"
    description = "The models that a line builds, and their usual mix."
    after = ["assembly_lines"]
    model, key = ProductModel, ["model"]
    columns = [
        LINE,
        Column("model", Code(), required=True, attribute="code", aliases=["product"], help="A code without spaces."),
        Column("name", aliases=["description"], help="What people call the model."),
        Column("units_per_shift", Number(least=0), aliases=["units", "mix"], help="In an average shift."),
    ]

    def flaws(self, design: Design, rows: list[Any]) -> Iterator[Flaw]:
        return product_flaws(replace(design, models=rows))

    def kept(self, design: Design, rows: list[Any], absent: list[Any]) -> list[Any]:
        named = _named(design)
        return [model for model in absent if model.code.casefold() in named]


@register
class AssemblyOptions(LineRows):
    name = "assembly_options"
    description = "The features and options that customers choose among on a make-to-order line."
    after = ["assembly_lines"]
    model, key = Option, ["feature", "option"]
    columns = [
        LINE,
        Column("feature", Code(), required=True, help="What is chosen, such as seal."),
        Column("option", Code(), required=True, attribute="code", aliases=["choice"], help="Such as viton."),
        Column("share", Number(least=0, most=1), required=True, aliases=["take rate"], help="Of the units built."),
    ]

    def flaws(self, design: Design, rows: list[Any]) -> Iterator[Flaw]:
        return product_flaws(replace(design, options=rows))

    def kept(self, design: Design, rows: list[Any], absent: list[Any]) -> list[Any]:
        named = _named(design) - {option.feature.casefold() for option in rows}
        return [option for option in absent if {str(option).casefold(), option.feature.casefold()} & named]


@register
class AssemblyTasks(LineRows):
    name = "assembly_tasks"
    description = "The work elements of assembly lines. A file replaces all the elements of each line that it names."
    after = ["assembly_lines", "assembly_models", "assembly_options"]
    model, key = Element, ["task"]
    columns = [
        LINE,
        Column("task", Code(), required=True, attribute="code", aliases=["element", "work element"], help="No spaces."),
        Column("time", Number(least=0), required=True, aliases=["duration", "task time"], help="In the line's unit."),
        Column("predecessors", LIST, aliases=["predecessor", "after"], help="Task codes with spaces between."),
        Column("name", aliases=["description"], help="What the operator does."),
        Column("models", LIST, attribute="only_models", aliases=["model"], help="That need it; blank means all."),
        Column("parts", LIST, aliases=["part"], help="BOLT*8 is eight of them; MOTOR@A is for model A only."),
        Column("option", Code(130), aliases=["feature"], help="That calls for it: feature, or feature=option."),
        Column("station", Whole(least=1, most=MOST_STATIONS), aliases=["pin", "pinned station"], help="Pins it there."),
    ]

    def _new_models(self, design: Design, rows: list[Any]) -> list[ProductModel]:
        named = codes(" ".join(row.only_models for row in rows))
        return [ProductModel(line=design.line, code=c) for c in named if c.casefold() not in design.model_shares]

    def flaws(self, design: Design, rows: list[Any]) -> Iterator[Flaw]:
        new = self._new_models(design, rows)
        yield from (Flaw(None, "models", f"Model {m} has over 64 characters.") for m in new if len(m.code) > 64)
        yield from element_flaws(replace(design, elements=rows, models=[*design.models, *new]))

    def saved(self, design: Design, rows: list[Any]) -> None:
        """A model that is known only because elements name it comes and goes with them."""
        ProductModel.objects.bulk_create(self._new_models(design, rows))
        dropped = _named(design) - _named(replace(design, elements=rows))
        for model in design.models:
            if model.code.casefold() in dropped and model.units_per_shift is None and not model.name:
                model.delete()

    def retire(self, frame: Frame, line: Line) -> None:
        if line.active and (count := line.elements.count()):
            line.active = False
            frame.outcome.closed += count
            record_change(self.user, "line.import", line, "Retired: the imported elements lacked this line.")


@register
class AssemblyJobs(LineRows):
    name = "assembly_jobs"
    description = (
        "The order board of make-to-order lines. Jobs that are in a day's sequence stay when a file lacks them."
    )
    after = ["assembly_tasks"]
    model, key = Job, ["job"]
    columns = [
        LINE,
        Column("job", Code(), required=True, attribute="code", aliases=["order", "serial"], help="One unit to build."),
        Column("due_on", Day(), aliases=["due", "due date"], help="The earliest are sequenced first."),
        Column("model", Code(), aliases=["product"], help="Needed if the line has several."),
        Column("options", LIST, help="With spaces between, each as feature=option."),
    ]

    def flaws(self, design: Design, rows: list[Any]) -> Iterator[Flaw]:
        seen = set()
        for job in rows:
            if job.code.casefold() in seen:
                yield Flaw(job, "job", f"Job {job} is on this line twice.")
            seen.add(job.code.casefold())
            if job.sequence_id is None:
                yield from job_flaws(design, job)

    def kept(self, design: Design, rows: list[Any], absent: list[Any]) -> list[Any]:
        return [job for job in absent if job.sequence_id is not None]

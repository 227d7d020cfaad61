"""The usual table: one row is one record, found by its key and added or updated."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from django.db import models

from common.documents.tables.base import Table
from common.documents.tables.columns import Reference, as_typed
from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.services.bulk import analyse, history_record, insert_objects, update_objects


class RecordTable(Table):
    model: ClassVar[Any]
    #: The model attributes that identify a record, such as `("vendor_id", "item_id")`.
    key: ClassVar[Sequence[str]]
    #: What `--replace` sets on imported records that the file lacks. `None` deletes them.
    retired: ClassVar[dict[str, Any] | None] = {"active": False}

    @classmethod
    def identity(cls) -> list[str]:
        """A key that is worked out from the columns, as an item-location is, is left to the table."""
        names = [c.name for c in cls.columns if {c.attribute, f"{c.attribute}_id"} & set(cls.key)]
        return super().identity() or (names if len(names) == len(cls.key) else [])

    def queryset(self) -> models.QuerySet[Any]:
        return self.model._default_manager.all()

    def values(self, frame: Frame) -> Iterable[tuple[int, dict[str, Any]]]:
        """Each row's number and its model attributes. A blank cell stands for the field's default."""
        fields = {name: self.model._meta.get_field(self.fields[name].attribute) for name in frame.columns}
        blanks = {name: field.get_default() for name, field in fields.items()}
        names = [field.attname for field in fields.values()]
        columns = ([blanks[name] if value is None else value for value in frame[name]] for name in fields)
        for number, *values in zip(frame.numbers, *columns, strict=True):
            yield number, dict(zip(names, values, strict=True))

    def check(self, frame: Frame, number: int, record: Any) -> None:
        """Report what is wrong with a record as a whole, before it is saved."""

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        """Called last, with the file's records by row number."""

    def load(self, frame: Frame, *, replace: bool) -> None:
        stored = {self._key(vars(record)): record for record in self.model._default_manager.all()}
        seen: dict[tuple[Any, ...], tuple[int, dict[str, Any]]] = {}
        records, new, changed, touched = {}, [], [], set()
        # A model is built several times faster from all its values, in order, than from keywords.
        blank = {f.attname: f.get_default() for f in self.model._meta.concrete_fields} | self._marks()
        for number, values in self.values(frame):
            key = self._key(values)
            rest = {name: value for name, value in values.items() if name not in self.key}
            if key in seen:
                if seen[key][1] != rest:
                    frame.error(number, "", f"names the same record as row {seen[key][0]}, with other values")
                else:
                    frame.outcome.pass_over("they repeat an earlier row", [number])
                    frame.outcome.totals.used -= 1
                continue
            seen[key] = number, rest
            record = stored.get(key)
            if record is None:
                record, differences = self.model(*(blank | values).values()), {}
            else:
                if replace and self.comes_from_files(record):
                    rest = self.revived(record) | rest
                differences = {name: value for name, value in rest.items() if getattr(record, name) != value}
                vars(record).update(differences)
            faults = frame.outcome.faults
            self.check(frame, number, record)
            if frame.outcome.faults > faults:
                continue
            records[number] = record
            if frame.outcome.fates is not None:
                frame.outcome.fates[number] = (
                    "new" if record.pk is None else "update" if differences else "skip",
                    record,
                )
            if record.pk is None:
                new.append(record)
            elif differences:
                changed.append(record)
                touched |= set(differences)
        insert_objects(new)
        analyse(self.model, len(new))
        self._history(new, update=False)
        self._update(changed, touched)
        outcome = frame.outcome
        outcome.new, outcome.changed, outcome.moved = len(new), len(changed), "item_location_id" in touched
        outcome.unchanged = len(records) - len(new) - len(changed)
        if replace and not outcome.errors:
            absent = [r for key, r in stored.items() if key not in seen and self.comes_from_files(r)]
            outcome.closed = self.retire(absent)
        self.saved(frame, records)

    def retire(self, records: list[Any]) -> int:
        if self.retired is None:
            for batch in batches(records):
                self.model._default_manager.filter(pk__in=[record.pk for record in batch]).delete()
            return len(records)
        live = [r for r in records if any(getattr(r, name) != value for name, value in self.retired.items())]
        for record in live:
            vars(record).update(self.retired)
        self._update(live, set(self.retired))
        return len(live)

    def rows(self) -> Iterable[Sequence[Any]]:
        paths = [
            f"{column.attribute}__{column.widget.field}" if isinstance(column.widget, Reference) else column.attribute
            for column in self.fields.values()
        ]
        return self.narrowed(self.queryset()).values_list(*paths).iterator(5000)

    def _key(self, values: dict[str, Any]) -> tuple[Any, ...]:
        return tuple(
            [as_typed(part).casefold() if isinstance(part, str) else part for part in map(values.get, self.key)]
        )

    def _marks(self) -> dict[str, Any]:
        """A model with an `imported` field keeps records made by hand safe from `--replace`."""
        return {"imported": True} if hasattr(self.model, "imported") else {}

    def comes_from_files(self, record: Any) -> bool:
        return getattr(record, "imported", True)

    def revived(self, record: Any) -> dict[str, Any]:
        """What undoes `retired`, for a record that is back in the file."""
        return {"active": True} if self.retired == {"active": False} else {}

    def _update(self, records: list[Any], fields: set[str]) -> None:
        update_objects(records, list(fields))
        self._history(records, update=True)

    def _history(self, records: list[Any], *, update: bool) -> None:
        if records and hasattr(self.model, "history"):
            history_record(self.model, [record.pk for record in records], self.user, "Import", update=update)

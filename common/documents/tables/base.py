"""Tables that can be imported and exported. An app declares its own in `resources`, with `@register`."""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, ClassVar, TypeVar

from django.db.models import QuerySet
from django.utils import timezone
from import_export.resources import Resource

from common.documents.tables.columns import Column, Text
from common.documents.tables.frame import CodedFrame, Frame
from common.methods.errors import Refused
from common.models import User

Records = TypeVar("Records", bound=QuerySet[Any, Any])


class Table(Resource):
    """A django-import-export resource that loads whole columns at a time, rather than row by row."""

    name: ClassVar[str]
    description: ClassVar[str] = ""
    columns: ClassVar[Sequence[Column]]
    #: Words in a file's name that hint at this table.
    also_called: ClassVar[Sequence[str]] = ()
    #: For a table that may come wide: the columns that its header and its cells fill, and those that name a row.
    wide: ClassVar[tuple[str, ...]] = ()
    wide_key: ClassVar[tuple[str, ...]] = ()
    #: Columns that steer the reading, or describe a record that is added. They are neither stored nor exported.
    also_reads: ClassVar[Sequence[Column]] = ()
    #: For a table that may come as an indented tree: the columns of the row above and of the row itself.
    tree: ClassVar[tuple[str, ...]] = ()
    #: Rows that are alike in these columns add up, across the files of one import too.
    adds_up: ClassVar[tuple[str, ...]] = ()
    #: Tables that must be loaded first.
    after: ClassVar[Sequence[str]] = ()
    importable: ClassVar[bool] = True

    def __init__(self, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.user = user
        #: The day on which the rows hold.
        self.as_of = timezone.localdate()
        #: The records to which a master-data screen narrows an export.
        self.only: QuerySet[Any] | None = None
        self.fields: dict[str, Column] = {}
        for column in self.columns:
            self.fields[column.name] = own = copy(column)
            own.widget = copy(column.widget)

    def load(self, frame: Frame, *, replace: bool) -> None:
        """Store the rows and count them in `frame.outcome`. The caller rolls back if there is any error."""
        raise NotImplementedError

    def load_coded(self, frame: CodedFrame, *, replace: bool) -> None:
        """A table of millions of rows overrides this, in place of `load`."""
        self.load(frame.decoded(), replace=replace)

    def rows(self) -> Iterable[Sequence[Any]]:
        """Every row that `self.user` may see, as plain values in the order of `columns`."""
        raise NotImplementedError

    @property
    def header(self) -> list[str]:
        return list(self.fields)

    @property
    def text_columns(self) -> list[int]:
        if not self.importable:
            return []
        return [at for at, column in enumerate(self.fields.values()) if isinstance(column.widget, Text)]

    def narrowed(self, records: Records) -> Records:
        return records if self.only is None else records.filter(pk__in=self.only.values("pk"))


TABLES: dict[str, type[Table]] = {}
T = TypeVar("T", bound=type[Table])


def register(table: T) -> T:
    TABLES[table.name] = table
    return table


def importable_tables() -> list[str]:
    return sorted(name for name, kind in TABLES.items() if kind.importable)


def require_importable(kind: type[Table]) -> None:
    if not kind.importable:
        raise Refused(f"{kind.name} is made by Fillrate and can only be exported.")

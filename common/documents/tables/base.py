"""Tables that can be imported and exported. An app declares its own in `resources`, with `@register`."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from typing import Any, ClassVar, TypeVar

from django.db.models import QuerySet
from django.utils import timezone
from import_export.resources import Resource
from import_export.results import Result
from tablib import Dataset

from common.documents.tables.columns import Column, Text
from common.documents.tables.frame import Cells, CodedFrame, Frame
from common.methods.errors import Refused
from common.models import User
from common.selectors.declared import Declared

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
    #: Whether its unknown columns are looked at, as `Cells.aside`. Where rows add up, they always are.
    looks_aside: ClassVar[bool] = False
    #: Tables that must be loaded first.
    after: ClassVar[Sequence[str]] = ()
    importable: ClassVar[bool] = True
    #: Whether each change leaves a row of history or a ledger entry, by which the plan finds it.
    leaves_traces: ClassVar[bool] = False
    #: For a table whose records can be made from their code alone, when another table names them: that column.
    added_by: ClassVar[str] = ""
    #: Loading is a service, above this room, so `common/resources` hands in what carries out `import_data`.
    import_dataset: ClassVar[Callable[..., Result]]

    def __init__(self, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.user = user
        #: The day on which the rows hold.
        self.as_of = timezone.localdate()
        #: The records to which a master-data screen narrows an export.
        self.only: QuerySet[Any] | None = None
        #: What was said of the sheet; see `answers.TOPICS`.
        self.answers: Mapping[str, str] = {}
        #: The keys of those answers that were saved for sheets with these headers.
        self.saved_answers: Collection[str] = ()
        #: Whether a person will look at the outcome before anything is stored.
        self.previewed = False
        self.readable: dict[str, Column] = {}
        for column in (*self.columns, *self.also_reads):
            self.readable[column.name] = own = copy(column)
            own.widget = copy(column.widget)
        self.fields: dict[str, Column] = {column.name: self.readable[column.name] for column in self.columns}

    @classmethod
    def identity(cls) -> list[str]:
        """The columns by which two files could speak of the same thing."""
        return [column.name for column in cls.columns if column.name == "order" and column.required]

    @classmethod
    def arrange(cls, layout: Any) -> None:
        """Claim columns that only a table's own shape explains, once their names have been matched."""

    @classmethod
    def heeds(cls, label: str, texts: Sequence[str], answers: Mapping[str, str]) -> bool:
        """Whether a column that is set aside is worth reading to the end of a long sheet, given its first values."""
        return True

    def likeliest(self, name: str, cells: Cells) -> str:
        """The code that a sheet without that column most likely means, where there are several to choose from."""
        return ""

    def sift(self, cells: Cells) -> None:
        """Pass over the rows that are no records, or ask about them, before their cells are checked."""

    def described(self, cells: Cells) -> dict[str, dict[str, Any]]:
        """What the rows say of the items that they name, by code in lower case, in the columns of `items`."""
        return {}

    def review(self, frame: CodedFrame) -> None:
        """Mend, doubt or ask about the valid rows as a whole, before they are totalled and stored."""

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
        only, self.only = self.only, None
        return records if only is None else records.filter(pk__in=only.values("pk"))

    def import_data(
        self,
        dataset: Dataset,
        dry_run: bool = False,
        raise_errors: bool = False,
        use_transactions: bool | None = None,
        collect_failed_rows: bool = False,
        rollback_on_validation_errors: bool = False,
        **kwargs: Any,
    ) -> Result:
        """All or nothing, whatever is said of transactions. It also takes `replace`, and `answers` by topic."""
        return Table.import_dataset(self, dataset, dry_run, raise_errors, collect_failed_rows, **kwargs)

    def export(self, queryset: QuerySet[Any] | None = None, **kwargs: Any) -> Dataset:
        self.before_export(queryset, **kwargs)
        self.only = None if queryset is None else self.filter_export(queryset, **kwargs)
        if self.only is not None and self.only.query.is_sliced:
            self.only = self.only.model._default_manager.filter(pk__in=[record.pk for record in self.only])
        chosen = [at for at, name in enumerate(self.header) if name in (kwargs.get("export_fields") or self.header)]
        rows = [[row[at] for at in chosen] for row in self.rows()]
        if self.only is not None:
            raise Refused(f"{self.name} can only be exported whole, without a queryset.")
        dataset = Dataset(*rows, headers=[self.header[at] for at in chosen])
        self.after_export(queryset, dataset, **kwargs)
        return dataset


TABLES = Declared[type[Table]]("resources")
T = TypeVar("T", bound=type[Table])


def register(table: T) -> T:
    TABLES[table.name] = table
    return table


def importable_tables() -> list[str]:
    return sorted(name for name, kind in TABLES.items() if kind.importable)


def require_importable(kind: type[Table]) -> None:
    if not kind.importable:
        raise Refused(f"{kind.name} is made by Fillrate and can only be exported.")

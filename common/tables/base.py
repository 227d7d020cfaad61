"""Tables that can be imported and exported. An app declares its own in `resources`, with `@register`."""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, ClassVar, TypeVar

from import_export.resources import Resource

from common.errors import Refused
from common.models import User
from common.roles import ADMINS, Roles
from common.tables.columns import Column
from common.tables.frame import Frame


class Table(Resource):
    """A django-import-export resource that loads whole columns at a time, rather than row by row."""

    name: ClassVar[str]
    description: ClassVar[str] = ""
    columns: ClassVar[Sequence[Column]]
    #: Tables that must be loaded first.
    after: ClassVar[Sequence[str]] = ()
    importable: ClassVar[bool] = True
    import_roles: ClassVar[Roles] = ADMINS

    def __init__(self, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.user = user
        self.fields: dict[str, Column] = {}
        for column in self.columns:
            self.fields[column.name] = own = copy(column)
            own.widget = copy(column.widget)

    def load(self, frame: Frame, *, replace: bool) -> None:
        """Store the rows and count them in `frame.outcome`. The caller rolls back if there is any error."""
        raise NotImplementedError

    def rows(self) -> Iterable[Sequence[Any]]:
        """Every row that `self.user` may see, as plain values in the order of `columns`."""
        raise NotImplementedError

    @property
    def header(self) -> list[str]:
        return list(self.fields)


TABLES: dict[str, type[Table]] = {}
T = TypeVar("T", bound=type[Table])


def register(table: T) -> T:
    TABLES[table.name] = table
    return table


def table_named(name: str) -> type[Table]:
    try:
        return TABLES[name.casefold()]
    except KeyError:
        raise Refused(f"There is no table called {name!r}. The tables are {', '.join(sorted(TABLES))}.") from None

"""`icontains` that ignores case and accents in every alphabet, on both databases and whatever their locale.

It takes the place of Django's own, so that every search has it, the admin's too.
"""

from typing import Any

from django.db import models
from django.db.models import lookups

from common.methods.folding import any_spelling, fold

LONGEST = 200


@models.CharField.register_lookup
@models.TextField.register_lookup
class LooselyContains(lookups.IContains):
    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if not isinstance(self.rhs, str) or len(self.rhs) > LONGEST:
            return super().as_sql(compiler, connection)
        plain, given = lookups.IContains(self.lhs, fold(self.rhs) or self.rhs).as_sql(compiler, connection)
        column, own = compiler.compile(self.lhs)
        # Most text is ASCII, which the database's own comparison gets right, and far sooner.
        if connection.vendor == "sqlite":
            other = f"length({column}) != length(CAST({column} AS BLOB)) AND {column} REGEXP %s"
        else:
            other = f"length({column}) != octet_length({column}) AND {column} ~ %s"
        return f"({plain} OR ({other}))", [*given, *own, *own, *own, any_spelling(self.rhs)]

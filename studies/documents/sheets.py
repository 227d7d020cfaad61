from collections.abc import Iterator
from typing import Any

from studies.models import SavedStudy
from studies.planning.filling import study_named
from studies.planning.inputs import Grid


def study_rows(saved: SavedStudy) -> Iterator[list[Any]]:
    """The advice, the inputs and every table, one under another, for a spreadsheet."""
    study = study_named(saved.kind)
    yield [saved.advice]
    for one in study.inputs:
        value = one.read(saved.inputs.get(one.name))
        if not isinstance(one, Grid):
            yield [one.label, value]
        elif value:
            labels = {column.name: column.label for column in one.columns}
            yield from [[], [one.label], [labels.get(name, name) for name in value[0]]]
            yield from (list(row.values()) for row in value)
    for table in saved.result["tables"]:
        yield from [[], [table["title"]], table["header"], *table["rows"]]

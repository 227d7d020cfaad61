from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from common.documents.tables.base import Table
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Cells, Outcome
from common.documents.tables.layout import Layout


@dataclass
class Source:
    """A sheet, and how it is to be read."""

    sheet: Sheet
    kind: type[Table]
    layout: Layout
    #: What settles the questions that it raises; see `answers.TOPICS`.
    answers: Mapping[str, str] = field(default_factory=dict)
    cells: Cells | None = None
    #: This sheet replaces its table, whatever the others do.
    whole: bool = False
    #: The day on which it holds, if not today.
    as_of: date | None = None
    #: Whether a person will look at the outcome before anything is stored.
    previewed: bool = False
    #: What was remembered for sheets with these headers, and holds for this one.
    saved_mapping: Mapping[str, str] = field(default_factory=dict)
    saved_answers: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.outcome = Outcome(self.kind.name, self.sheet.source)

"""Deciding which table each sheet holds and how it is read, from what was said now and what was said before."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from common.documents.tables import limits
from common.documents.tables.answers import TOPICS, answer_in_words, topic_of
from common.documents.tables.base import TABLES, Table, importable_tables
from common.documents.tables.files import SUFFIXES, Sheet, read_sheets
from common.documents.tables.layout import find_layout, sheet_head
from common.documents.tables.names import name_key, table_by_name, table_named
from common.documents.tables.recognising import Head, guess_table, recognise
from common.documents.tables.source import Source
from common.methods.errors import Refused
from common.models import KnownLayout


@dataclass
class Choices:
    """What someone says of their files. `sheets` holds `table`, `mapping` and `answers` for single sheets."""

    table: str = ""
    encoding: str = ""
    mapping: dict[str, str] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    sheets: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: A sheet of any name is the table as which its header was last loaded.
    by_header: bool = False
    #: The answers hold for later files with the same headers too.
    save_answers: bool = False

    def said_of(self, source: str, what: str) -> dict[str, str]:
        """The `mapping` or the `answers` that were given for one sheet, or for all."""
        return getattr(self, what) | self.sheets.get(source, {}).get(what, {})


def _remembered(head: Head, kind: type[Table] | None) -> KnownLayout | None:
    """What was said of this header, or else of one that it has outgrown by a column or two."""
    narrower = None
    for known in KnownLayout.objects.filter(table__in=[kind.name] if kind else list(TABLES)).order_by("-used_at"):
        layout = find_layout(TABLES[known.table], head, known.mapping)
        if layout.signature == known.signature:
            return known
        if not narrower and (known.mapping or (kind and known.answers)) and layout.is_wider_than(known.signature):
            narrower = known
    return narrower


def source_of(sheet: Sheet, choices: Choices, *, alone: bool, guess: bool) -> Source | None:
    """`None` for a sheet that is no table. `alone` says that its file has no other. Only a preview may `guess`."""
    said, head = choices.sheets.get(sheet.source, {}), sheet_head(sheet)
    if said.get("table") == "":
        return None
    kind = table_by_name(sheet.tab) if sheet.tab else None
    if told := said.get("table") or (choices.table if alone else ""):
        kind = table_named(told)
    elif choices.table:
        kind = kind if kind is table_named(choices.table) else None
    elif alone:
        kind = kind or table_by_name(PurePath(sheet.file).stem)
    guess = guess and not choices.table
    known = _remembered(head, kind) if kind or guess or choices.by_header else None
    if known and choices.by_header:
        kind = TABLES[known.table]
    if guess and not (kind and kind.importable):
        kind = None if kind else TABLES[known.table] if known else guess_table(sheet, head)
    if kind is None:
        return None
    mapping = (known.mapping if known else {}) | choices.said_of(sheet.source, "mapping")
    given = choices.said_of(sheet.source, "answers")
    saved = {k: v for k, v in (known.answers if known else {}).items() if k not in given and topic_of(k) not in given}
    source = Source(sheet, kind, recognise(kind, sheet, head, mapping), saved | given)
    source.saved_mapping, source.saved_answers = known.mapping if known else {}, saved
    if known and known.signature != source.layout.signature:
        source.outcome.warn(None, "", "has more columns than when it was last loaded, and is read as it was then")
    elif known and known.mapping:
        source.outcome.warn(None, "", "has its columns matched as they were when it was last loaded")
    for key, answer in saved.items():
        note = f"is read with the answer that was saved for these headers: {answer_in_words(key, answer)}"
        # Two warehouses' lists look just alike.
        source.outcome.warn(None, "", note, "doubt" if topic_of(key) == "every" else "step")
    return source


def sources_of_file(sheets: Sequence[Sheet], choices: Choices, *, guess: bool) -> list[Source | None]:
    found = [source_of(sheet, choices, alone=len(sheets) == 1, guess=guess) for sheet in sheets]
    kind = table_named(choices.table) if choices.table else table_by_name(PurePath(sheets[0].file).stem)
    if any(found) or sheets[0].source in choices.sheets or not (kind and kind.importable):
        return found
    # items.xlsx with a sheet of notes: what is said of the file holds for the sheets that have the table's columns.
    layouts = [recognise(kind, sheet, sheet_head(sheet), choices.mapping) for sheet in sheets]
    fitting = [at for at, layout in enumerate(layouts) if not layout.missing]
    if not fitting:
        # The nearest, so that what it lacks is named.
        fitting = [max(range(len(sheets)), key=lambda at: layouts[at].fit)]
    for at in fitting if choices.table or len(fitting) == 1 else ():
        found[at] = source_of(sheets[at], choices, alone=True, guess=False)
    return found


def layouts_remember(sources: Sequence[Source], choices: Choices) -> None:
    """Keep what was said of each sheet, for the next with its headers."""
    for source in sources:
        headers, name = {name_key(label) for label in source.layout.labels}, source.sheet.source
        inherited = {"mapping": dict(source.saved_mapping), "answers": dict(source.saved_answers)}
        known, _ = KnownLayout.objects.get_or_create(
            signature=source.layout.signature, table=source.kind.name, defaults=inherited
        )
        known.mapping |= {key: column for key, column in choices.said_of(name, "mapping").items() if key in headers}
        given = choices.said_of(name, "answers")
        lasting = {
            key: answer
            for key, answer in given.items()
            if TOPICS[topic_of(key)].lasting and not (key == "year" and answer.isdigit())
        }
        # An answer that was taken back is forgotten in any case.
        kept = {key: answer for key, answer in known.answers.items() if given.get(key) != ""}
        if choices.save_answers:
            kept = {key: answer for key, answer in kept.items() if topic_of(key) not in lasting} | lasting
        known.answers = {key: answer for key, answer in kept.items() if answer}
        known.save()


def sources_of_paths(paths: Sequence[Path], choices: Choices, scratch: Path) -> tuple[list[Source], list[str]]:
    """The sources in files and folders, and the names of what was passed over."""
    sources, passed = [], []
    for path, named in _files(paths):
        if not named and not _worth_opening(path, choices):
            passed.append(path.name)
            continue
        try:
            sheets = read_sheets(path, scratch, encoding=choices.encoding)
        except Refused:
            if named or choices.table or table_by_name(path.stem):
                raise
            passed.append(f"{path.name} (it cannot be opened)")
            continue
        found = sources_of_file(sheets, choices, guess=False)
        if not any(found) and (named or table_by_name(path.stem)):
            like = guess_table(sheets[0], sheet_head(sheets[0]))
            advice = f"It looks like {like.name}: if so, add --table {like.name}." if like else "Name it with --table."
            if len(sheets) > 1:
                advice = "Name each sheet after its table, or the table with --table."
            tables = ", ".join(importable_tables())
            raise Refused(f"{path.name} is not named after a table. {advice} The tables are {tables}.")
        for sheet, source in zip(sheets, found, strict=True):
            if source and (source.kind.importable or (named and len(sheets) == 1)):
                sources.append(source)
            else:
                passed.append(sheet.source)
    if not sources:
        raise Refused(f"No file is named after a table. Passed over: {', '.join(passed) or 'nothing'}.")
    return sources, passed


def _files(paths: Sequence[Path]) -> list[tuple[Path, bool]]:
    """Each file once, and whether it was named itself."""
    found: dict[Path, tuple[Path, bool]] = {}
    for path in paths:
        try:
            for file in sorted(path.iterdir()) if path.is_dir() else [path]:
                found.setdefault(file.resolve(), (file, file is path))
        except OSError as error:
            raise Refused(f"{path} cannot be read: {error.strerror}.") from error
    if sum(named for _, named in found.values()) > limits.FILES:
        raise Refused(f"An import takes {limits.FILES} files at most.")
    return list(found.values())


def _worth_opening(path: Path, choices: Choices) -> bool:
    suffix = path.suffix.lower()
    if not path.is_file() or suffix not in SUFFIXES or path.name.startswith((".", "~$")):
        return False
    kind = table_by_name(path.stem)
    return kind.importable if kind else bool(choices.table) or choices.by_header or suffix.startswith((".xls", ".ods"))

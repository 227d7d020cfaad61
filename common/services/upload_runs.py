"""The run that checks or loads an upload. A check is a load that is rolled back, so a preview cannot differ."""

import tempfile
from pathlib import Path
from typing import Any

from django.db import transaction

from common.documents.tables.bad_rows import write_bad_rows
from common.documents.tables.columns import as_text
from common.documents.tables.files import read_sheets
from common.documents.tables.layout import sheet_head
from common.documents.tables.source import Source
from common.methods.errors import Refused
from common.methods.wording import counted
from common.models import Import
from common.services.imports import import_record_loaded, sheet_record
from common.services.jobs import Job
from common.services.loading import sources_read, sources_store
from common.services.sources import Choices, layouts_remember, sources_of_file
from common.services.uploads import chunks_read, chunks_save

Record = dict[str, Any]


def upload_carry_out(job: Job) -> None:
    upload = Import.objects.get(pk=job.params["import"])
    loading, choices = upload.status == Import.Status.LOADING, Choices(**upload.choices)
    with tempfile.TemporaryDirectory() as scratch:
        job.progress(0, "Opening the files")
        sources, others = _open_files(upload, choices, Path(scratch), guess=not loading)
        sources_read(job.user, sources, whole=upload.replace, progress=job.progress)
        with transaction.atomic():
            outcomes = sources_store(job.user, sources, whole=upload.replace, progress=job.progress)
            faults = sum(outcome.faults for outcome in outcomes) + sum(other["error_count"] for other in others)
            if loading and sources and not faults:
                upload.sheets = [*map(sheet_record, sources), *others]
                upload.chunks.all().delete()
                import_record_loaded(job.user, upload, outcomes)
                layouts_remember(sources, choices)
                job.succeed(upload.summary, url=upload.get_absolute_url())
                return
            transaction.set_rollback(True)
        upload.sheets = [*map(_with_samples, sources), *others]
        _keep_bad_rows(upload, sources, Path(scratch))
    # A load guesses no table, so it is told those that the preview showed.
    for source in sources:
        choices.sheets[source.sheet.source] = choices.sheets.get(source.sheet.source, {}) | {"table": source.kind.name}
    upload.choices["sheets"] = choices.sheets
    upload.status = Import.Status.READY if sources and not faults else Import.Status.REFUSED
    upload.summary = "; ".join(map(str, outcomes)) or "No sheet is a table yet. Say which table each one holds."
    if faults:
        upload.summary = f"Nothing was imported: {counted(faults, 'problem')}."
    with transaction.atomic():
        upload.save()
        if not loading:
            job.succeed(upload.summary if faults else f"Checked. {upload.summary}", url=upload.get_absolute_url())
    if loading:
        raise Refused(upload.summary)


def _open_files(upload: Import, choices: Choices, scratch: Path, *, guess: bool) -> tuple[list[Source], list[Record]]:
    """The sources, and a record for each sheet or file that is not one."""
    sources: list[Source] = []
    others: list[Record] = []
    for place, name in enumerate(upload.file_names):
        path = scratch / f"upload-{place}"
        with path.open("wb") as file:
            file.writelines(chunks_read(upload, place))
        try:
            sheets = read_sheets(path, scratch, name=name, encoding=choices.encoding)
            found = sources_of_file(sheets, choices, guess=guess)
        except Refused as error:
            problem = {"source": name, "row": None, "column": "", "message": str(error)}
            others.append({"source": name, "table": "", "error_count": 1, "errors": [problem]})
            continue
        for sheet, source in zip(sheets, found, strict=True):
            if source and source.kind.importable:
                source.previewed = guess
                sources.append(source)
            else:
                others.append({"source": sheet.source, "table": "", "error_count": 0, "errors": []})
    return sources, others


def _with_samples(source: Source) -> Record:
    record, rows = sheet_record(source), sheet_head(source.sheet)[source.layout.row :]
    for column in record["columns"]:
        cells = (as_text(row[column["position"]]) for row in rows if len(row) > column["position"])
        column["samples"] = list(dict.fromkeys(c.replace("\0", "")[:40] for c in cells if c.strip()))[:3]
    return record


def _keep_bad_rows(upload: Import, sources: list[Source], scratch: Path) -> None:
    upload.chunks.filter(file__lt=0).delete()
    for at, source in enumerate(sources):
        if any(problem.row and problem.row > source.layout.row for problem in source.outcome.errors):
            with tempfile.TemporaryFile(dir=scratch) as out:
                upload.sheets[at]["bad_rows"] = write_bad_rows(out, source)
                chunks_save(upload, -1 - at, out)

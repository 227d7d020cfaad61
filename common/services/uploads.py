"""Imports by page or API: the files are kept, checked by a run, and loaded by another once someone confirms."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from pathlib import PurePath
from typing import IO, Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from common.documents.tables import limits
from common.documents.tables.base import require_importable
from common.documents.tables.files import size_check
from common.documents.tables.names import table_named
from common.methods.errors import Conflict, Refused
from common.models import Import, ImportChunk, Run, User
from common.models.roles import ADMINS, require_role
from common.services.runs import run_refresh, run_start
from common.services.sources import Choices

CHUNK_BYTES = 4 * limits.MEGABYTE
KEEP_FILES_FOR = timedelta(days=7)
Status = Import.Status


def chunks_save(upload: Import, place: int, file: IO[bytes] | UploadedFile) -> None:
    file.seek(0)
    for data in iter(partial(file.read, CHUNK_BYTES), b""):
        ImportChunk.objects.create(upload=upload, file=place, data=data)


def chunks_read(upload: Import, place: int) -> Iterator[bytes]:
    for pk in list(upload.chunks.filter(file=place).order_by("pk").values_list("pk", flat=True)):
        yield bytes(upload.chunks.get(pk=pk).data)


@transaction.atomic
def upload_create(
    *, user: User, files: Sequence[UploadedFile], choices: Choices, replace: bool = False, load: bool = False
) -> Import:
    """Keep the files and check them. With `load`, they are loaded at once if all is well, and nothing is guessed."""
    require_role(user, ADMINS, "import files")
    names = [PurePath(str(file.name)).name for file in files]
    if not 1 <= len(files) <= limits.FILES:
        raise Refused(f"Choose 1 to {limits.FILES} files.")
    if len(set(names)) < len(names):
        raise Refused(f"Two files are called {max(names, key=names.count)}. Rename one.")
    for name, file in zip(names, files, strict=True):
        size_check(name, file.size or 0)
    _check_tables(choices)
    upload = Import.objects.create(user=user, file_names=names, replace=replace, choices=asdict(choices))
    for place, file in enumerate(files):
        chunks_save(upload, place, file)
    return _start(user, upload, Status.LOADING if load else Status.CHECKING)


@transaction.atomic
def upload_check(*, user: User, pk: int, version: int, choices: Choices, replace: bool) -> Import:
    """Check again, with what has been said of the sheets."""
    upload = _open(user, pk, version)
    _check_tables(choices)
    upload.choices, upload.replace = asdict(choices), replace
    return _start(user, upload, Status.CHECKING)


@transaction.atomic
def upload_confirm(*, user: User, pk: int, version: int, save_answers: bool = False) -> Import:
    upload = _open(user, pk, version)
    if save_answers:
        upload.choices["save_answers"] = True
    if upload.status != Status.READY:
        raise Refused("These files have problems. Mend them, or answer the questions, and check again.")
    return _start(user, upload, Status.LOADING)


@transaction.atomic
def upload_discard(*, user: User, pk: int, version: int) -> Import:
    upload = _open(user, pk, version)
    upload.chunks.all().delete()
    upload.status = Status.DISCARDED
    upload.save()
    return upload


def upload_refresh(upload: Import) -> Import:
    """Bring an import up to date for showing. One whose run died can be checked again."""
    if upload.working and (upload.run is None or run_refresh(upload.run).status == Run.Status.FAILED):
        summary = upload.run.outcome if upload.run else "It was never finished, and nothing was changed."
        working = Import.objects.filter(pk=upload.pk, version=upload.version, status=upload.status)
        working.update(status=Status.REFUSED, summary=summary)
        upload.refresh_from_db()
    return upload


def uploads_prune() -> None:
    old = Import.objects.filter(created_at__lt=timezone.now() - KEEP_FILES_FOR)
    if ids := list(old.exclude(status__in=[Status.LOADED, Status.DISCARDED]).values_list("pk", flat=True)):
        with transaction.atomic():
            ImportChunk.objects.filter(upload__in=ids).delete()
            Import.objects.filter(pk__in=ids).update(status=Status.DISCARDED)


def bad_rows_of(upload: Import, sheet: int) -> tuple[str, Iterator[bytes]]:
    """The file's name and content."""
    record: dict[str, Any] = upload.sheets[sheet] if 0 <= sheet < len(upload.sheets) and upload.open else {}
    if not record.get("bad_rows"):
        raise Refused("This sheet has no bad rows to download.")
    return f"{record['table']}.{record['bad_rows']}", chunks_read(upload, -1 - sheet)


def _check_tables(choices: Choices) -> None:
    for name in filter(None, [choices.table, *(said.get("table") for said in choices.sheets.values())]):
        require_importable(table_named(name))


def _open(user: User, pk: int, version: int) -> Import:
    require_role(user, ADMINS, "import files")
    upload = upload_refresh(Import.objects.select_for_update().get(pk=pk))
    if not upload.open:
        raise Conflict(f"{upload} is {upload.get_status_display().lower()} already.")
    if upload.version != version:
        raise Conflict(f"{upload} was changed and checked again meanwhile. Look at it once more.")
    return upload


def _start(user: User, upload: Import, status: str) -> Import:
    upload.status, upload.version = status, upload.version + 1
    title = f"{'Load' if status == Status.LOADING else 'Check'} {', '.join(upload.file_names)}"
    params = {"import": upload.pk, "version": upload.version}
    upload.run = run_start(user=user, kind="import", title=title, params=params)
    upload.save()
    return upload

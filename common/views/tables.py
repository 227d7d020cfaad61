"""Every table's columns, template and export; and the export of a table as a page shows it."""

import json
from decimal import Decimal
from typing import Any

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from common.documents.tables.base import TABLES, Table
from common.documents.tables.writing import FORMATS, download
from common.methods.errors import Refused
from common.views.pages import Request


def table_list(request: Request) -> HttpResponse:
    listed = sorted(TABLES.values(), key=lambda kind: (not kind.importable, kind.name))
    return render(request, "common/tables.html", {"tables": [kind(request.user) for kind in listed]})


def _table(request: Request, name: str, form: str) -> Table:
    if name not in TABLES or form not in FORMATS:
        raise Http404
    return TABLES[name](request.user)


def export(request: Request, name: str, form: str) -> HttpResponseBase:
    table = _table(request, name, form)
    return download(name, table.header, table.rows(), form, table.text_columns)


def template(request: Request, name: str, form: str) -> HttpResponseBase:
    table = _table(request, name, form)
    return download(name, table.header, [], form, text_columns=table.text_columns)


@require_POST
def export_shown(request: Request) -> HttpResponseBase:
    """app.js posts the cells of a table that the person is looking at; nothing else is read."""
    try:
        rows: Any = json.loads(request.POST.get("rows", ""), parse_float=Decimal, parse_constant=str)
        header, *body = [[_cell(cell) for cell in row] for row in rows]
    except (ValueError, TypeError, RecursionError):
        raise Refused("There is no table to export.") from None
    form = request.POST.get("form")
    return download(
        slugify(request.POST.get("name", ""))[:60] or "table", header, body, form if form in FORMATS else "csv"
    )


def _cell(cell: Any) -> Any:
    if isinstance(cell, int | Decimal) and -30 < Decimal(cell).adjusted() < 30:
        return cell
    return str(cell).encode(errors="replace").decode()

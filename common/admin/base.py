"""The base of every master-data screen."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.db import transaction
from django.db.models import DecimalField, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import capfirst
from import_export.admin import ImportExportMixin
from simple_history.admin import SimpleHistoryAdmin
from unfold.admin import ModelAdmin

from common.documents.tables.base import TABLES
from common.documents.tables.writing import FORMATS, download
from common.methods.amounts import plain
from common.models import User
from common.templatetags.common import exact
from common.views.imports import upload


def _as_id(value: Any) -> Any:
    """What is no id would fail the query that looks it up. As 0 it is just a choice that does not exist."""
    if isinstance(value, list):
        return [_as_id(one) for one in value]
    return value if not value or re.fullmatch(r"[0-9]{1,18}", str(value)) else "0"


class IdField(forms.BoundField):
    @property
    def data(self) -> Any:
        return _as_id(super().data)

    def value(self) -> Any:
        return _as_id(super().value())


class WholeRecordForm(forms.ModelForm[Any]):
    """Django passes over a constraint that names a read-only field, and the database would then refuse the save."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField):
                field.bound_field_class = IdField

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound and not self.errors:
            try:
                self.instance.validate_constraints()
            except forms.ValidationError as error:
                self.add_error(None, error.messages)


class TableButtons(ImportExportMixin):
    """django-import-export's buttons, leading to the same reader and writer as every other door."""

    #: The import table that the screen belongs to.
    table = ""

    def has_import_permission(self, request: HttpRequest) -> bool:
        return bool(self.table)

    has_export_permission = has_import_permission

    def import_action(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if request.method == "POST":
            request.POST = request.POST.copy()  # type: ignore[assignment]
            request.POST["table"] = self.table  # type: ignore[misc]
            return upload(request)
        return redirect(f"{reverse('common:imports')}?table={self.table}")

    def process_import(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return redirect("common:imports")

    def export_action(self, request: HttpRequest) -> HttpResponseBase:
        if not self.table:
            return redirect("common:tables")
        form = request.POST.get("form")
        table = TABLES[self.table](cast(User, request.user))
        table.only = self.get_export_queryset(request)
        if form not in FORMATS:
            return render(request, "common/export.html", {"table": table, "count": table.only.count()})
        return download(table.name, table.header, table.rows(), form, table.text_columns)


def _short(field: "DecimalField[Any, Any]") -> Callable[[Any], str]:
    """A list column for an amount, without the zeros that fill its six places."""

    @admin.display(description=field.verbose_name, ordering=field.name)
    def amount(record: Any) -> str:
        return exact(getattr(record, field.name))

    return amount


class PlainAmounts(ModelAdmin):
    """Lists and forms write amounts as the pages do."""

    def get_list_display(self, request: HttpRequest) -> Any:
        decimals = {f.name: f for f in self.model._meta.fields if isinstance(f, DecimalField)}
        return [_short(decimals[name]) if name in decimals else name for name in super().get_list_display(request)]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if isinstance(db_field, DecimalField) and field is not None:
            field.prepare_value = lambda value: plain(value) if isinstance(value, Decimal) else value
        return field


class MasterDataAdmin(TableButtons, SimpleHistoryAdmin, PlainAmounts):
    """Searchable, with change history. What is in use cannot be deleted, and is retired instead."""

    form = WholeRecordForm
    list_per_page = 50
    warn_unsaved_form = True
    actions = ["retire"]

    @property
    def can_retire(self) -> bool:
        return hasattr(self.model, "active")

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        return {
            name: found for name, found in super().get_actions(request).items() if self.can_retire or name != "retire"
        }

    @admin.action(description="Retire the selected %(verbose_name_plural)s")
    @transaction.atomic
    def retire(self, request: HttpRequest, chosen: QuerySet[Any]) -> None:
        for record in (live := list(chosen.filter(active=True))):
            record.active = False
            record.save(update_fields=["active"])
        self.message_user(request, f"Retired: {len(live):,}. Plans now leave them out, and their history stays.")

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> tuple[Any, ...]:
        *rest, protected = super().get_deleted_objects(objs, request)
        if not protected:
            return *rest, protected
        more = [f"And {len(protected) - 20:,} more."] * (len(protected) > 20)
        name = capfirst(self.model._meta.verbose_name_plural)
        advice = (
            f"{name} that are in use cannot be deleted. Retire them instead: untick Active, or use the list's action."
        )
        return *rest, [*[advice] * self.can_retire, *protected[:20], *more]

"""Records by id, within the person's locations."""

from django.shortcuts import get_object_or_404

from common.views.pages import Request
from quality.models import Alert, Characteristic, Subgroup
from quality.selectors.access import visible


def find_characteristic(request: Request, pk: int) -> Characteristic:
    rows = Characteristic.objects.select_related("item", "work_center")
    return get_object_or_404(visible(rows, request.user, ""), pk=pk)


def find_subgroup(request: Request, pk: int) -> Subgroup:
    rows = Subgroup.objects.select_related("characteristic", "study", "entered_by")
    return get_object_or_404(visible(rows, request.user), pk=pk)


def find_alert(request: Request, pk: int) -> Alert:
    rows = Alert.objects.select_related("characteristic__item", "subgroup__study", "closed_by")
    return get_object_or_404(visible(rows, request.user), pk=pk)


def whole(request: Request, name: str) -> int:
    """A count from the address; 0 when it is anything else."""
    text = request.GET.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0

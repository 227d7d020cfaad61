"""The records that a person may see, for pages and the API alike."""

from django.db.models import QuerySet

from common.models import User
from common.selectors.access import allowed_locations
from inventory.models import WorkCenter
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
from manufacturing.models import CustomerReturn, Draft, WorkOrder


def visible_drafts(user: User) -> QuerySet[Draft]:
    drafts = Draft.objects.select_related("created_by")
    return drafts.filter(created_by=user) if allowed_locations(user) else drafts


def visible_centres(user: User) -> QuerySet[WorkCenter]:
    centres = WorkCenter.objects.filter(active=True).select_related("location")
    return within(centres, user, "location")


def visible_returns(user: User) -> QuerySet[CustomerReturn]:
    return within(CustomerReturn.objects.select_related(*PLACE), user)


def visible_work_orders(user: User) -> QuerySet[WorkOrder]:
    return within(WorkOrder.objects.select_related(*PLACE), user)

from django.db import models

from inventory.models import WorkCenter
from manufacturing.methods.dispatching import RULES


class DispatchRule(models.Model):
    """The rule by which a work centre's list is ordered. Without a row it is `DEFAULT`."""

    DEFAULT = "due_date"

    work_center = models.OneToOneField(WorkCenter, models.CASCADE, primary_key=True, related_name="+")
    rule = models.CharField(max_length=20, choices=RULES)

    def __str__(self) -> str:
        return f"{self.work_center}: {self.get_rule_display()}"

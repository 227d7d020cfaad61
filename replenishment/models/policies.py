from django.db import models

from common.models.fields import amount
from inventory.models.planning import result_of


class Policy(models.Model):
    """The current policy of one item-location, with the figures behind it. See `methods.policy.Policies`."""

    item_location = result_of(related_name="policy")
    as_of = models.DateField()
    safety_stock = amount()
    order_point = amount()
    order_level = amount()
    order_quantity = amount()
    monthly_forecast = models.FloatField()
    lead_time_days = models.FloatField()
    review_days = models.FloatField()
    cover_forecast = models.FloatField()
    cover_sigma = models.FloatField()
    service_target = models.FloatField()
    distribution = models.FloatField(default=0)
    expected_fill = models.FloatField(default=0)
    late_days = models.FloatField(default=0)
    #: See `methods.sharing.Terms`.
    least_gain = models.FloatField(default=0, db_default=0)
    floor = models.FloatField(default=0, db_default=0)
    correction = models.FloatField(default=1, db_default=1)

    class Meta:
        verbose_name_plural = "policies"

    def __str__(self) -> str:
        return f"Policy of {self.item_location}"


class Replay(models.Model):
    """What a replay found: see `services.replays.replay_report`."""

    created_at = models.DateTimeField(auto_now_add=True)
    report = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Replay {self.pk}"

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from common.initial import InitialMigration


class Migration(InitialMigration):
    dependencies = [
        ("common", "0001_initial"),
        ("inventory", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="NetworkScenario",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "master",
                    models.ForeignKey(
                        help_text="Serves what other locations do not stock.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.location",
                        verbose_name="master location",
                    ),
                ),
                (
                    "lines_to_stock",
                    models.PositiveSmallIntegerField(default=2, help_text="A year, to stock an item at all."),
                ),
                (
                    "lines_to_distribute",
                    models.PositiveSmallIntegerField(default=21, help_text="A year, to stock it beyond the master."),
                ),
                (
                    "lines_at_location",
                    models.PositiveSmallIntegerField(default=4, help_text="A year at a location, to stock it there."),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "service_level",
                    models.FloatField(default=0.95, help_text="The chance of no stock-out in an order cycle."),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("result", models.JSONField(default=dict)),
                (
                    "sites",
                    models.ManyToManyField(
                        related_name="+", to="inventory.location", verbose_name="locations that hold stock"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("service_level__range", (0.5, 0.9999))),
                        name="scenario_level",
                        violation_error_message="The service level is from 0.5 to 0.9999.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Policy",
            fields=[
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="policy",
                        serialize=False,
                        to="inventory.itemlocation",
                    ),
                ),
                ("as_of", models.DateField()),
                ("safety_stock", models.DecimalField(decimal_places=6, max_digits=24)),
                ("order_point", models.DecimalField(decimal_places=6, max_digits=24)),
                ("order_level", models.DecimalField(decimal_places=6, max_digits=24)),
                ("order_quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("monthly_forecast", models.FloatField()),
                ("lead_time_days", models.FloatField()),
                ("review_days", models.FloatField()),
                ("cover_forecast", models.FloatField()),
                ("cover_sigma", models.FloatField()),
                ("service_target", models.FloatField()),
                ("distribution", models.FloatField(default=0)),
                ("expected_fill", models.FloatField(default=0)),
                ("late_days", models.FloatField(default=0)),
            ],
            options={
                "verbose_name_plural": "policies",
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("buy", "Buy"), ("transfer", "Transfer"), ("make", "Make")], max_length=10
                    ),
                ),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("order_point", "Order point"),
                            ("mrp", "MRP"),
                            ("rebalance", "Excess elsewhere"),
                            ("manual", "Added by hand"),
                            ("calculation", "One-off calculation"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("escalated", "Escalated"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="inventory.itemlocation",
                    ),
                ),
                (
                    "vendor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="inventory.vendor",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals_out",
                        to="inventory.location",
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("suggested_quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("edited", models.BooleanField(default=False)),
                ("unit_cost", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("pack_size", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("value", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("lead_time_days", models.PositiveIntegerField(default=0)),
                ("due_on", models.DateField()),
                ("between_reviews", models.BooleanField(default=False)),
                ("runs_out_on", models.DateField(null=True)),
                ("working", models.JSONField(default=list)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "escalated_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                ("reason", models.CharField(blank=True, max_length=500)),
                ("away_until", models.DateField(null=True)),
                (
                    "order_line",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposal",
                        to="inventory.orderline",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "indexes": [
                    models.Index(
                        fields=["status", "vendor", "source", "runs_out_on", "value"], name="proposal_worklist"
                    ),
                    models.Index(fields=["decided_by", "decided_at"], name="proposal_decided"),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gt", 0)),
                        name="proposal_quantity",
                        violation_error_message="The quantity must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                models.Q(("kind", "transfer"), ("source__isnull", False)),
                                models.Q(models.Q(("kind", "transfer"), _negated=True), ("source", None)),
                                _connector="OR",
                            )
                        ),
                        name="proposal_source",
                        violation_error_message="A transfer, and only a transfer, has a sending location.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Replay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("report", models.JSONField()),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="StockingRules",
            fields=[
                (
                    "master",
                    models.ForeignKey(
                        help_text="Serves what other locations do not stock.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.location",
                        verbose_name="master location",
                    ),
                ),
                (
                    "lines_to_stock",
                    models.PositiveSmallIntegerField(default=2, help_text="A year, to stock an item at all."),
                ),
                (
                    "lines_to_distribute",
                    models.PositiveSmallIntegerField(default=21, help_text="A year, to stock it beyond the master."),
                ),
                (
                    "lines_at_location",
                    models.PositiveSmallIntegerField(default=4, help_text="A year at a location, to stock it there."),
                ),
                ("id", models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
            ],
            options={
                "verbose_name_plural": "stocking rules",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("id", 1)),
                        name="stocking_rules_single",
                        violation_error_message="There is only one set of rules.",
                    )
                ],
            },
        ),
    ]

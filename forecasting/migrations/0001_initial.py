import django.db.models.deletion
import django.utils.timezone
import simple_history.models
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
            name="Adjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="forecast_adjustments",
                        to="inventory.itemlocation",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("override", "Override"),
                            ("other", "Other requirement"),
                            ("correction", "Correction"),
                        ],
                        max_length=10,
                    ),
                ),
                ("month", models.DateField()),
                ("quantity", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("reason", models.CharField(max_length=200)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("made_on", models.DateField(default=django.utils.timezone.localdate)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("item_location", "kind", "month"), name="adjustment_once"),
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gte", 0)),
                        name="adjustment_quantity",
                        violation_error_message="The quantity cannot be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("kind", "correction"), ("quantity__isnull", False), _connector="OR")
                        ),
                        name="adjustment_given",
                        violation_error_message="Only a stock-out has no quantity.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Driver",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="drivers",
                        to="inventory.itemlocation",
                    ),
                ),
                ("name", models.CharField(max_length=64)),
                ("month", models.DateField()),
                ("value", models.DecimalField(decimal_places=6, max_digits=24)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("item_location", "name", "month"), name="driver_once")],
            },
        ),
        migrations.CreateModel(
            name="Forecast",
            fields=[
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="forecast",
                        serialize=False,
                        to="inventory.itemlocation",
                    ),
                ),
                ("as_of", models.DateField()),
                ("first_month", models.DateField()),
                ("series", models.BinaryField()),
                ("kept", models.BinaryField()),
                ("method", models.CharField(max_length=60)),
                (
                    "pattern",
                    models.CharField(
                        choices=[
                            ("steady", "Steady"),
                            ("trending", "Trending"),
                            ("seasonal", "Seasonal"),
                            ("intermittent", "Intermittent"),
                            ("new", "New"),
                            ("dead", "Dead"),
                        ],
                        max_length=20,
                    ),
                ),
                ("next_month", models.FloatField()),
                ("sigma", models.FloatField(verbose_name="error deviation")),
                ("unit_value", models.FloatField()),
                ("scored_months", models.PositiveSmallIntegerField()),
                ("scored_demand", models.FloatField()),
                ("mad", models.FloatField(null=True, verbose_name="MAD")),
                ("mse", models.FloatField(null=True, verbose_name="MSE")),
                ("mape", models.FloatField(null=True, verbose_name="MAPE")),
                ("mapd", models.FloatField(null=True, verbose_name="MAPD")),
                ("bias", models.FloatField(null=True)),
                ("total_error", models.FloatField()),
                ("tracking_signal", models.FloatField(null=True)),
                ("override_gain", models.FloatField(null=True)),
                (
                    "flag",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("outlier", "A recent outlier was pulled in"),
                            ("surprise", "Last month was far from its forecast"),
                            ("under", "Keeps forecasting too little"),
                            ("over", "Keeps forecasting too much"),
                            ("override", "Overrides made it worse"),
                        ],
                        max_length=10,
                    ),
                ),
                ("at_stake", models.FloatField()),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("flag", ""), _negated=True), fields=["at_stake"], name="forecast_flagged"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ForecastOptions",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                (
                    "weeks",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("", "Calendar months"),
                            ("445", "Fiscal 4-4-5"),
                            ("454", "Fiscal 4-5-4"),
                            ("544", "Fiscal 5-4-4"),
                        ],
                        max_length=3,
                        verbose_name="months",
                    ),
                ),
                (
                    "week_start",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "Monday"), (5, "Saturday"), (6, "Sunday")],
                        default=0,
                        verbose_name="fiscal weeks start on",
                    ),
                ),
                ("outliers", models.BooleanField(default=True, verbose_name="pull in outliers")),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("id", 1)),
                        name="forecast_options_single",
                        violation_error_message="There is only one set of options.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ForecastSetup",
            fields=[
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="forecast_setup",
                        serialize=False,
                        to="inventory.itemlocation",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                ("window", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("discount", models.FloatField(blank=True, null=True)),
                ("alpha", models.FloatField(blank=True, null=True)),
                ("beta", models.FloatField(blank=True, null=True)),
                ("gamma", models.FloatField(blank=True, null=True)),
                ("reviewed_for", models.DateField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalItemLink",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("style", models.CharField(blank=True, db_index=True, max_length=64)),
                ("factor", models.DecimalField(decimal_places=6, default=1, max_digits=24)),
                ("takes_over_on", models.DateField(blank=True, null=True)),
                ("made_on", models.DateField(default=django.utils.timezone.localdate)),
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.item",
                    ),
                ),
                (
                    "like",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.item",
                    ),
                ),
                (
                    "predecessor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.item",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical item link",
                "verbose_name_plural": "historical item links",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ItemLink",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="forecast_link", to="inventory.item"
                    ),
                ),
                ("style", models.CharField(blank=True, db_index=True, max_length=64)),
                (
                    "like",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.item",
                    ),
                ),
                (
                    "predecessor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.item",
                    ),
                ),
                ("factor", models.DecimalField(decimal_places=6, default=1, max_digits=24)),
                ("takes_over_on", models.DateField(blank=True, null=True)),
                ("made_on", models.DateField(default=django.utils.timezone.localdate)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("factor__gt", 0)),
                        name="item_link_factor",
                        violation_error_message="The factor must be above zero.",
                    )
                ],
            },
        ),
    ]

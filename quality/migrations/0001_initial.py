import django.db.models.deletion
import django.db.models.functions.text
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
            name="Characteristic",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=64, unique=True)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="characteristics",
                        to="inventory.item",
                    ),
                ),
                (
                    "work_center",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.workcenter",
                        verbose_name="work centre",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20)),
                (
                    "chart",
                    models.CharField(
                        choices=[
                            ("xbar_r", "Mean and range"),
                            ("xbar_s", "Mean and s"),
                            ("median_r", "Median and range"),
                            ("individuals", "Individuals and moving range"),
                            ("p", "Fraction defective (p)"),
                            ("np", "Number defective (np)"),
                            ("c", "Defects (c)"),
                            ("u", "Defects per unit (u)"),
                        ],
                        default="xbar_r",
                        max_length=12,
                    ),
                ),
                (
                    "subgroup_size",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Readings in a subgroup, 2 to 25, or the units usually inspected.",
                        null=True,
                    ),
                ),
                (
                    "interval_minutes",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Empty means that it is never due.",
                        null=True,
                        verbose_name="sampling interval, minutes",
                    ),
                ),
                ("lsl", models.FloatField(blank=True, null=True, verbose_name="lower specification")),
                ("usl", models.FloatField(blank=True, null=True, verbose_name="upper specification")),
                ("target", models.FloatField(blank=True, null=True)),
                (
                    "rules",
                    models.CharField(
                        choices=[
                            ("western_electric", "Western Electric"),
                            ("nelson", "Nelson"),
                            ("limits", "Control limits only"),
                        ],
                        default="western_electric",
                        max_length=20,
                        verbose_name="run rules",
                    ),
                ),
                (
                    "drift_alarm",
                    models.CharField(
                        choices=[("none", "None"), ("ewma", "EWMA"), ("cusum", "CUSUM")],
                        default="none",
                        help_text="The chart of small shifts that also opens alerts.",
                        max_length=5,
                    ),
                ),
                (
                    "ewma_weight",
                    models.FloatField(
                        default=0.2, help_text="Of the newest subgroup, 0.01 to 1.", verbose_name="EWMA weight"
                    ),
                ),
                (
                    "ewma_width",
                    models.FloatField(default=3.0, help_text="In standard errors.", verbose_name="EWMA limit"),
                ),
                (
                    "cusum_slack",
                    models.FloatField(
                        default=0.5, help_text="Half the shift to detect.", verbose_name="CUSUM slack, k"
                    ),
                ),
                (
                    "cusum_limit",
                    models.FloatField(default=5.0, help_text="In standard errors.", verbose_name="CUSUM limit, h"),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("code"),
                        name="characteristic_code",
                        violation_error_message="That code is in use, perhaps in another letter case.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("lsl__lt", models.F("usl"))),
                        name="characteristic_spec",
                        violation_error_message="The lower specification must be below the upper.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Study",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "characteristic",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="studies", to="quality.characteristic"
                    ),
                ),
                ("number", models.PositiveIntegerField(default=1)),
                ("current", models.BooleanField(default=True)),
                ("reason", models.CharField(blank=True, max_length=500)),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("frozen_at", models.DateTimeField(null=True)),
                (
                    "frozen_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("frozen_by_import", models.BooleanField(default=False)),
                ("center", models.FloatField(null=True)),
                ("sigma", models.FloatField(null=True)),
                ("version", models.PositiveIntegerField(default=1)),
                ("subgroup_count", models.PositiveIntegerField(default=0)),
                ("last_taken_at", models.DateTimeField(null=True)),
                ("used", models.PositiveIntegerField(default=0)),
                ("weight", models.FloatField(default=0)),
                ("value_sum", models.FloatField(default=0)),
                ("mean_sum", models.FloatField(default=0)),
                ("spread_count", models.PositiveIntegerField(default=0)),
                ("sigma_sum", models.FloatField(default=0)),
            ],
            options={
                "verbose_name_plural": "studies",
                "ordering": ["characteristic_id", "-number"],
                "constraints": [
                    models.UniqueConstraint(fields=("characteristic", "number"), name="study_number"),
                    models.UniqueConstraint(
                        condition=models.Q(("current", True)), fields=("characteristic",), name="study_current"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Subgroup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "characteristic",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="subgroups",
                        to="quality.characteristic",
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="subgroups",
                        to="quality.study",
                    ),
                ),
                ("label", models.CharField(max_length=64)),
                ("phase", models.CharField(choices=[("study", "Study"), ("monitor", "Monitor")], max_length=7)),
                ("taken_at", models.DateTimeField()),
                ("lot", models.CharField(blank=True, max_length=64)),
                ("readings", models.JSONField()),
                ("size", models.FloatField()),
                ("value", models.FloatField()),
                ("spread", models.FloatField(null=True)),
                ("mean", models.FloatField()),
                (
                    "excluded",
                    models.CharField(blank=True, help_text="The cause for which it is left out.", max_length=500),
                ),
                ("key", models.CharField(blank=True, max_length=100)),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("imported", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["taken_at", "id"],
                "indexes": [
                    models.Index(fields=["study", "taken_at", "id"], name="quality_sub_study_i_d0f8da_idx"),
                    models.Index(fields=["characteristic", "key"], name="quality_sub_charact_61becd_idx"),
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("characteristic", "label"), name="subgroup_label"),
                    models.UniqueConstraint(
                        condition=models.Q(("key", ""), _negated=True),
                        fields=("key", "characteristic"),
                        name="subgroup_key",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("size__gt", 0)),
                        name="subgroup_size",
                        violation_error_message="A subgroup's size must be above zero.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Alert",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "characteristic",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="alerts", to="quality.characteristic"
                    ),
                ),
                (
                    "subgroup",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="alerts", to="quality.subgroup"
                    ),
                ),
                ("findings", models.JSONField(help_text="What was wrong when it opened, in words.")),
                ("out_of_specification", models.BooleanField(default=False)),
                ("opened_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("emailed_at", models.DateTimeField(null=True)),
                (
                    "cause",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("tool", "Tool wear or damage"),
                            ("setup", "Set-up or adjustment"),
                            ("machine", "Machine fault"),
                            ("material", "Material"),
                            ("method", "Method or training"),
                            ("measurement", "Gauge or entry error"),
                            ("environment", "Environment"),
                            ("none_found", "No cause found"),
                            ("other", "Other"),
                        ],
                        max_length=20,
                    ),
                ),
                ("cause_detail", models.CharField(blank=True, max_length=500)),
                ("action", models.CharField(blank=True, max_length=1000)),
                ("closed_at", models.DateTimeField(null=True)),
                (
                    "closed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("holds", models.ManyToManyField(related_name="alerts", to="inventory.hold")),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("closed_at", None)), fields=("subgroup",), name="alert_open_once"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("closed_at", None),
                                models.Q(
                                    models.Q(("cause", ""), _negated=True), models.Q(("action", ""), _negated=True)
                                ),
                                _connector="OR",
                            )
                        ),
                        name="alert_explained",
                        violation_error_message="Closing an alert takes a cause and an action.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "subgroup",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="corrections", to="quality.subgroup"
                    ),
                ),
                ("old_readings", models.JSONField()),
                ("new_readings", models.JSONField()),
                ("old_size", models.FloatField()),
                ("new_size", models.FloatField()),
                ("reason", models.CharField(max_length=500)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]

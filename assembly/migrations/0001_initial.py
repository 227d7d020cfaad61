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
            name="Line",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.location",
                    ),
                ),
                (
                    "time_unit",
                    models.CharField(
                        choices=[("seconds", "Seconds"), ("minutes", "Minutes"), ("hours", "Hours")],
                        default="minutes",
                        max_length=10,
                        verbose_name="times are in",
                    ),
                ),
                (
                    "shift_minutes",
                    models.DecimalField(
                        decimal_places=6,
                        default=480,
                        help_text="Without the breaks.",
                        max_digits=24,
                        verbose_name="working minutes a shift",
                    ),
                ),
                (
                    "units_per_shift",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Leave it blank to take the total of the models' units.",
                        max_digits=24,
                        null=True,
                        verbose_name="units wanted a shift",
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "active",
                    models.BooleanField(default=True, help_text="A retired line keeps its balances and sequences."),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
            ],
            options={
                "verbose_name": "assembly line",
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("code"),
                        name="line_code_once",
                        violation_error_message="That code is taken.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("shift_minutes__gt", 0), ("shift_minutes__lte", 1440)),
                        name="line_shift",
                        violation_error_message="A shift is above 0 and at most 1,440 minutes.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("units_per_shift__gt", 0)),
                        name="line_units",
                        violation_error_message="The units wanted a shift must be above zero.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Balance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="balances", to="assembly.line"
                    ),
                ),
                ("cycle_time", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("operators", models.PositiveSmallIntegerField(null=True)),
                ("stations", models.JSONField(default=list)),
                ("bound", models.TextField(default="0")),
                ("fingerprint", models.CharField(max_length=64)),
                ("pins", models.JSONField(default=dict)),
                ("by_hand", models.BooleanField(default=False)),
                ("in_use", models.BooleanField(default=False)),
                (
                    "run",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="common.run"
                    ),
                ),
                ("stop_asked", models.BooleanField(default=False)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("version", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("in_use", True)), fields=("line",), name="one_balance_in_use"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("cycle_time__isnull", True), ("operators__isnull", True), _connector="XOR")
                        ),
                        name="balance_goal",
                        violation_error_message="Give a cycle time or a number of operators.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="DaySequence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="sequences", to="assembly.line"
                    ),
                ),
                ("day", models.DateField()),
                ("units", models.JSONField(default=list)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["-day"],
                "constraints": [models.UniqueConstraint(fields=("line", "day"), name="one_sequence_a_day")],
            },
        ),
        migrations.CreateModel(
            name="Element",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="elements", to="assembly.line"
                    ),
                ),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.CharField(max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("time", models.DecimalField(decimal_places=6, max_digits=24)),
                (
                    "predecessors",
                    models.TextField(
                        blank=True, help_text="The elements that must be done first, with spaces between."
                    ),
                ),
                (
                    "only_models",
                    models.TextField(
                        blank=True, help_text="With spaces between. Blank means every model.", verbose_name="models"
                    ),
                ),
                (
                    "option",
                    models.CharField(
                        blank=True,
                        help_text="Only for units with this: seal for any of its options, or seal=viton.",
                        max_length=130,
                    ),
                ),
                (
                    "parts",
                    models.TextField(
                        blank=True,
                        help_text="With spaces between. BOLT*8 is eight of them, and MOTOR@A is for model A only.",
                    ),
                ),
                (
                    "station",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For a robot or a fixture that cannot move.",
                        null=True,
                        verbose_name="pinned to station",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("line"), django.db.models.functions.text.Lower("code"), name="line_element_once"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("time__gte", 0)),
                        name="line_element_time",
                        violation_error_message="A time cannot be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("station__range", (1, 500))),
                        name="line_element_pin",
                        violation_error_message="A station is from 1 to 500.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Option",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="options", to="assembly.line"
                    ),
                ),
                ("feature", models.CharField(help_text="Such as seal.", max_length=64)),
                ("code", models.CharField(help_text="Such as viton.", max_length=64, verbose_name="option")),
                (
                    "share",
                    models.DecimalField(
                        decimal_places=6,
                        help_text="Of the units built, from 0 to 1. What a feature's options leave over goes without it.",
                        max_digits=24,
                    ),
                ),
            ],
            options={
                "ordering": ["feature", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("line"),
                        django.db.models.functions.text.Lower("feature"),
                        django.db.models.functions.text.Lower("code"),
                        name="line_option_once",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("share__range", (0, 1))),
                        name="line_option_share",
                        violation_error_message="A share is from 0 to 1.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ProductModel",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="product_models", to="assembly.line"
                    ),
                ),
                ("code", models.CharField(max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "units_per_shift",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="In an average shift. If no model has a figure, they have equal shares.",
                        max_digits=24,
                        null=True,
                        verbose_name="units a shift",
                    ),
                ),
            ],
            options={
                "verbose_name": "model",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("line"), django.db.models.functions.text.Lower("code"), name="line_model_once"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("units_per_shift__gte", 0)),
                        name="line_model_units",
                        violation_error_message="The units a shift cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="jobs", to="assembly.line"
                    ),
                ),
                ("code", models.CharField(max_length=64, verbose_name="job")),
                ("due_on", models.DateField(blank=True, null=True)),
                ("model", models.CharField(blank=True, max_length=64)),
                (
                    "options",
                    models.TextField(blank=True, help_text="With spaces between, such as seal=viton panel=basic."),
                ),
                (
                    "sequence",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="jobs",
                        to="assembly.daysequence",
                    ),
                ),
            ],
            options={
                "ordering": [models.OrderBy(models.F("due_on"), nulls_last=True), "id"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("line"), django.db.models.functions.text.Lower("code"), name="line_job_once"
                    )
                ],
            },
        ),
    ]

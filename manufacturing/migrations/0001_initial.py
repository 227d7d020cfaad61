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
        ("replenishment", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ActionMessage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="inventory.itemlocation"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("release", "Release"),
                            ("move_in", "Move in"),
                            ("move_out", "Move out"),
                            ("cancel", "Cancel"),
                        ],
                        max_length=10,
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("act_on", models.DateField(db_index=True)),
                ("due_on", models.DateField()),
                ("needed_on", models.DateField(null=True)),
                ("work_order_id", models.BigIntegerField(null=True)),
                ("order_line_id", models.BigIntegerField(null=True)),
            ],
            options={
                "ordering": ["act_on", "id"],
            },
        ),
        migrations.CreateModel(
            name="BomLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "parent",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="bill", to="inventory.item"
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="used_in", to="inventory.item"
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, help_text="For one of the parent.", max_digits=24)),
                (
                    "scrap_rate",
                    models.DecimalField(
                        decimal_places=6,
                        default=0,
                        help_text="The share of the component that is spoiled: 0.02 is 2%.",
                        max_digits=24,
                    ),
                ),
                ("valid_from", models.DateField(blank=True, null=True)),
                ("valid_to", models.DateField(blank=True, help_text="The last day on which it holds.", null=True)),
                ("imported", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "verbose_name": "bill line",
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gt", 0)),
                        name="bom_quantity",
                        violation_error_message="The quantity must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("scrap_rate__gte", 0), ("scrap_rate__lt", 1)),
                        name="bom_scrap",
                        violation_error_message="Scrap is a fraction from 0 to below 1.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("valid_to__gte", models.F("valid_from"))),
                        name="bom_dates",
                        violation_error_message="The line ends before it starts.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(models.Q(("parent", models.F("component")), _negated=True)),
                        name="bom_itself",
                        violation_error_message="An item cannot use itself.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Programme",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="programme", to="inventory.item"
                    ),
                ),
                (
                    "core",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="inventory.itemlocation"
                    ),
                ),
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="inventory.itemlocation"
                    ),
                ),
                ("lot_size", models.PositiveIntegerField()),
                ("safety_months", models.DecimalField(decimal_places=6, default="0.5", max_digits=24)),
                ("monthly_demand", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("version", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("lot_size__gt", 0)),
                        name="programme_lot",
                        violation_error_message="A lot is at least one core.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("monthly_demand__gte", 0), ("safety_months__gte", 0)),
                        name="programme_demand",
                        violation_error_message="Demand and safety cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CustomerReturn",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="returns", to="inventory.itemlocation"
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("received_on", models.DateField()),
                ("customer", models.CharField(blank=True, max_length=200)),
                ("reference", models.CharField(blank=True, max_length=64)),
                ("reason", models.CharField(max_length=500)),
                ("refurbishing", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("restocked", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("cores", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("donated", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("scrapped", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("undecided", models.DecimalField(decimal_places=6, max_digits=24)),
                ("version", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gt", 0), ("refurbishing__gte", 0), ("undecided__gte", 0)),
                        name="return_quantities",
                        violation_error_message="The quantity must be above zero, and no more than that can be decided.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="DispatchRule",
            fields=[
                (
                    "work_center",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="inventory.workcenter",
                    ),
                ),
                (
                    "rule",
                    models.CharField(
                        choices=[
                            ("first_come", "First come"),
                            ("due_date", "Earliest due date"),
                            ("shortest", "Shortest time"),
                            ("critical_ratio", "Critical ratio"),
                        ],
                        max_length=20,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="FamilyPlan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("family", models.CharField(max_length=100, unique=True)),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "workers",
                    models.DecimalField(decimal_places=6, default=10, max_digits=24, verbose_name="workers now"),
                ),
                (
                    "units_per_worker",
                    models.DecimalField(
                        decimal_places=6, default=100, max_digits=24, verbose_name="units a worker makes"
                    ),
                ),
                ("wage", models.DecimalField(decimal_places=6, default=4000, max_digits=24, verbose_name="wage")),
                (
                    "hire",
                    models.DecimalField(decimal_places=6, default=3000, max_digits=24, verbose_name="cost to hire"),
                ),
                (
                    "layoff",
                    models.DecimalField(decimal_places=6, default=5000, max_digits=24, verbose_name="cost to lay off"),
                ),
                (
                    "overtime",
                    models.DecimalField(decimal_places=6, default=60, max_digits=24, verbose_name="overtime, a unit"),
                ),
                (
                    "most_overtime",
                    models.DecimalField(
                        decimal_places=6, default="0.2", max_digits=24, verbose_name="most overtime, as a share"
                    ),
                ),
                (
                    "subcontract",
                    models.DecimalField(
                        decimal_places=6, default=75, max_digits=24, verbose_name="subcontracting, a unit"
                    ),
                ),
                (
                    "most_subcontract",
                    models.DecimalField(
                        decimal_places=6, default=0, max_digits=24, verbose_name="most subcontracted units"
                    ),
                ),
                (
                    "holding",
                    models.DecimalField(decimal_places=6, default=3, max_digits=24, verbose_name="holding, a unit"),
                ),
                (
                    "backorder",
                    models.DecimalField(decimal_places=6, default=25, max_digits=24, verbose_name="backorder, a unit"),
                ),
                ("mean_stock", models.BooleanField(default=False, verbose_name="charge holding on mean stock")),
                ("months", models.JSONField(default=dict)),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalBomLine",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("quantity", models.DecimalField(decimal_places=6, help_text="For one of the parent.", max_digits=24)),
                (
                    "scrap_rate",
                    models.DecimalField(
                        decimal_places=6,
                        default=0,
                        help_text="The share of the component that is spoiled: 0.02 is 2%.",
                        max_digits=24,
                    ),
                ),
                ("valid_from", models.DateField(blank=True, null=True)),
                ("valid_to", models.DateField(blank=True, help_text="The last day on which it holds.", null=True)),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "parent",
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
                    "component",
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
                "verbose_name": "historical bill line",
                "verbose_name_plural": "historical bill lines",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRoutingStep",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("step", models.PositiveIntegerField()),
                ("setup_hours", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("hours_per_unit", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("imported", models.BooleanField(default=False, editable=False)),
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
                    "work_center",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.workcenter",
                        verbose_name="work centre",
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
                "verbose_name": "historical routing step",
                "verbose_name_plural": "historical routing steps",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTimeFence",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "frozen_days",
                    models.PositiveSmallIntegerField(
                        help_text="A change to a week that starts within this needs a manager."
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty is for every other item.",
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
                "verbose_name": "historical time fence",
                "verbose_name_plural": "historical time fences",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="KanbanLoop",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="kanban", to="inventory.itemlocation"
                    ),
                ),
                ("used_at", models.CharField(blank=True, max_length=100)),
                ("container", models.DecimalField(decimal_places=6, max_digits=24)),
                ("daily_demand", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("lead_time_days", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("safety", models.DecimalField(decimal_places=6, default="0.1", max_digits=24)),
                ("active", models.BooleanField(default=True)),
                ("version", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("container__gt", 0)),
                        name="kanban_container",
                        violation_error_message="A container holds more than zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("daily_demand__gte", 0), ("lead_time_days__gte", 0), ("safety__gte", 0)),
                        name="kanban_figures",
                        violation_error_message="Demand, lead time and safety cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=64, unique=True)),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_orders",
                        to="inventory.itemlocation",
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("due_on", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("firm", "Firm"),
                            ("released", "Released"),
                            ("completed", "Completed"),
                            ("cancelled", "Cancelled"),
                            ("closed", "Closed"),
                        ],
                        db_index=True,
                        default="released",
                        max_length=10,
                    ),
                ),
                ("completed_quantity", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("scrapped_quantity", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("step_done", models.PositiveIntegerField(editable=False, null=True)),
                ("running", models.BooleanField(default=False, editable=False)),
                ("released_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("arrived_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("imported", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "ordering": ["due_on", "id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("completed_quantity__gte", 0), ("quantity__gt", 0), ("scrapped_quantity__gte", 0)
                        ),
                        name="work_order_quantities",
                        violation_error_message="The quantity must be above zero.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MpsChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="inventory.itemlocation"
                    ),
                ),
                ("week", models.DateField()),
                ("due_on", models.DateField()),
                ("quantity", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("reason", models.CharField(max_length=500)),
                (
                    "requested_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["week", "id"],
                "constraints": [models.UniqueConstraint(fields=("item_location", "week"), name="mps_change_once")],
            },
        ),
        migrations.CreateModel(
            name="MrpRecord",
            fields=[
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="mrp",
                        serialize=False,
                        to="inventory.itemlocation",
                    ),
                ),
                ("as_of", models.DateField()),
                ("days", models.PositiveIntegerField()),
                ("kind", models.CharField(max_length=10)),
                ("orders", models.BinaryField()),
                ("demands", models.BinaryField()),
                ("safety_stock", models.FloatField()),
                ("supply", models.FloatField()),
            ],
        ),
        migrations.CreateModel(
            name="RoutingStep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="routing", to="inventory.item"
                    ),
                ),
                ("step", models.PositiveIntegerField()),
                (
                    "work_center",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="inventory.workcenter",
                        verbose_name="work centre",
                    ),
                ),
                ("setup_hours", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("hours_per_unit", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("imported", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "ordering": ["item_id", "step"],
                "constraints": [
                    models.UniqueConstraint(fields=("item", "step"), name="routing_step_once"),
                    models.CheckConstraint(
                        condition=models.Q(("hours_per_unit__gte", 0), ("setup_hours__gte", 0)),
                        name="routing_hours",
                        violation_error_message="Hours cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ScheduleVersion",
            fields=[
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="inventory.itemlocation",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                ("last_change", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="TimeFence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item",
                    models.OneToOneField(
                        blank=True,
                        help_text="Empty is for every other item.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="inventory.item",
                    ),
                ),
                (
                    "frozen_days",
                    models.PositiveSmallIntegerField(
                        help_text="A change to a week that starts within this needs a manager."
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CorePart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="parts", to="manufacturing.programme"
                    ),
                ),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="inventory.itemlocation"
                    ),
                ),
                ("quantity", models.PositiveSmallIntegerField(default=1)),
                ("as_is", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("rework", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("safety_stock", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("inspected", models.PositiveBigIntegerField(default=0)),
                ("found_as_is", models.PositiveBigIntegerField(default=0)),
                ("found_rework", models.PositiveBigIntegerField(default=0)),
                ("salvaged", models.PositiveBigIntegerField(default=0)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("programme", "item_location"), name="core_part_once"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("as_is__range", (0, 1)),
                            ("quantity__gt", 0),
                            ("rework__range", (0, 1)),
                            ("safety_stock__gte", 0),
                        ),
                        name="core_part_figures",
                        violation_error_message="The quantity must be above zero, and shares are fractions from 0 to 1.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="FirmWeek",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="firm_weeks",
                        to="inventory.itemlocation",
                    ),
                ),
                ("week", models.DateField()),
                ("due_on", models.DateField()),
                ("quantity", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                (
                    "draft",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="weeks",
                        to="manufacturing.draft",
                    ),
                ),
                ("based_on", models.PositiveIntegerField(default=0)),
            ],
            options={
                "ordering": ["item_location_id", "week"],
                "constraints": [
                    models.UniqueConstraint(fields=("item_location", "week", "draft"), name="draft_week_once"),
                    models.UniqueConstraint(
                        condition=models.Q(("draft", None)), fields=("item_location", "week"), name="firm_week_once"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gte", 0)),
                        name="firm_week_quantity",
                        violation_error_message="The quantity cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="KanbanCard",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "loop",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="cards", to="manufacturing.kanbanloop"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField()),
                ("began_empty", models.BooleanField(default=False)),
                ("emptied_at", models.DateTimeField(null=True)),
                (
                    "work_order",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="manufacturing.workorder",
                    ),
                ),
                (
                    "proposal",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="replenishment.proposal",
                    ),
                ),
            ],
            options={
                "ordering": ["loop_id", "number"],
                "constraints": [models.UniqueConstraint(fields=("loop", "number"), name="kanban_card_once")],
            },
        ),
        migrations.CreateModel(
            name="Rebuild",
            fields=[
                (
                    "order",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="rebuild",
                        serialize=False,
                        to="manufacturing.workorder",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rebuilds",
                        to="manufacturing.programme",
                    ),
                ),
                ("inspected", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["order_id"],
            },
        ),
    ]

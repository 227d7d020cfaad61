import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

from common.initial import InitialMigration


class Migration(InitialMigration):
    dependencies = [
        ("common", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Carrier",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=64, unique=True)),
                ("name", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("code"),
                        name="carrier_code",
                        violation_error_message="That code is in use, perhaps in another letter case.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Location",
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
                    "kind",
                    models.CharField(
                        choices=[("plant", "Plant"), ("dc", "Distribution centre"), ("branch", "Branch")],
                        default="dc",
                        max_length=10,
                    ),
                ),
                (
                    "supplied_by",
                    models.ForeignKey(
                        blank=True,
                        help_text="Stock comes by transfer from there, not from vendors.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supplies",
                        to="inventory.location",
                    ),
                ),
                (
                    "transfer_days",
                    models.PositiveIntegerField(
                        blank=True, help_text="Calendar days that a transfer to here takes.", null=True
                    ),
                ),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("address", models.TextField(blank=True)),
                (
                    "working_days",
                    models.CharField(
                        default="12345",
                        help_text="1 is Monday and 7 is Sunday.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[1-7]+$", "Use digits from 1 (Monday) to 7 (Sunday)."
                            )
                        ],
                    ),
                ),
                (
                    "shares_stock",
                    models.BooleanField(
                        default=True, help_text="Plans may move excess stock to and from here in place of a buy."
                    ),
                ),
                (
                    "users",
                    models.ManyToManyField(
                        blank=True,
                        help_text="People who are limited to their locations. Someone with none may act on all.",
                        related_name="locations",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("code"),
                        name="location_code",
                        violation_error_message="That code is in use, perhaps in another letter case.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("latitude__range", (-90, 90))),
                        name="location_latitude",
                        violation_error_message="Latitude runs from -90 to 90.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("longitude__range", (-180, 180))),
                        name="location_longitude",
                        violation_error_message="Longitude runs from -180 to 180.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCarrier",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(db_index=True, max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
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
                "verbose_name": "historical carrier",
                "verbose_name_plural": "historical carriers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalItem",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("sku", models.CharField(db_index=True, max_length=64, verbose_name="SKU")),
                ("name", models.CharField(blank=True, max_length=200)),
                ("category", models.CharField(blank=True, db_index=True, max_length=100)),
                ("unit", models.CharField(default="EA", max_length=20)),
                ("unit_cost", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("unit_price", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("source", models.CharField(choices=[("buy", "Buy"), ("make", "Make")], default="buy", max_length=4)),
                ("lead_time_days", models.PositiveIntegerField(blank=True, help_text="Calendar days.", null=True)),
                (
                    "phantom",
                    models.BooleanField(
                        default=False, help_text="Made only as part of its parent: it has no work order or lead time."
                    ),
                ),
                (
                    "weight",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Of one stock unit.", max_digits=24, null=True
                    ),
                ),
                ("barcode", models.CharField(blank=True, db_index=True, max_length=64, verbose_name="bar code")),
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
                "verbose_name": "historical item",
                "verbose_name_plural": "historical items",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("sku", models.CharField(max_length=64, unique=True, verbose_name="SKU")),
                ("name", models.CharField(blank=True, max_length=200)),
                ("category", models.CharField(blank=True, db_index=True, max_length=100)),
                ("unit", models.CharField(default="EA", max_length=20)),
                ("unit_cost", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("unit_price", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("source", models.CharField(choices=[("buy", "Buy"), ("make", "Make")], default="buy", max_length=4)),
                ("lead_time_days", models.PositiveIntegerField(blank=True, help_text="Calendar days.", null=True)),
                (
                    "phantom",
                    models.BooleanField(
                        default=False, help_text="Made only as part of its parent: it has no work order or lead time."
                    ),
                ),
                (
                    "weight",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Of one stock unit.", max_digits=24, null=True
                    ),
                ),
                ("barcode", models.CharField(blank=True, db_index=True, max_length=64, verbose_name="bar code")),
            ],
            options={
                "ordering": ["sku"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("sku"),
                        name="item_sku",
                        violation_error_message="That code is in use, perhaps in another letter case.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("unit_cost__gte", 0), ("unit_price__gte", 0), ("weight__gte", 0)),
                        name="item_amounts",
                        violation_error_message="Cost, price and weight cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Vendor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=64, unique=True)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("address", models.TextField(blank=True)),
                (
                    "incoterm",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("EXW", "EXW, ex works"),
                            ("FCA", "FCA, free carrier"),
                            ("CPT", "CPT, carriage paid to"),
                            ("CIP", "CIP, carriage and insurance paid to"),
                            ("DAP", "DAP, delivered at place"),
                            ("DPU", "DPU, delivered at place unloaded"),
                            ("DDP", "DDP, delivered duty paid"),
                            ("FAS", "FAS, free alongside ship"),
                            ("FOB", "FOB, free on board"),
                            ("CFR", "CFR, cost and freight"),
                            ("CIF", "CIF, cost, insurance and freight"),
                        ],
                        max_length=3,
                    ),
                ),
                ("incoterm_place", models.CharField(blank=True, max_length=100, verbose_name="Incoterm's named place")),
                (
                    "freight_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Charged on an order that does not earn free freight.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "review_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Order all of this vendor's items together, this often.",
                        null=True,
                        verbose_name="joint review, days",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("code"),
                        name="vendor_code",
                        violation_error_message="That code is in use, perhaps in another letter case.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("freight_cost__gte", 0)),
                        name="vendor_freight",
                        violation_error_message="Freight cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalSettingsGroup",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "forecast_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("naive", "Naive (last month)"),
                            ("moving_average", "Moving average"),
                            ("weighted_average", "Weighted average"),
                            ("trend_regression", "Trend regression"),
                            ("horizontal_discount", "Horizontal discounting"),
                            ("trend_discount", "Trend discounting"),
                            ("horizontal_smoothing", "Horizontal smoothing"),
                            ("trend_smoothing", "Trend smoothing"),
                            ("adjusted_smoothing", "Adjusted smoothing"),
                            ("seasonal_multiplicative", "Seasonal smoothing, multiplicative"),
                            ("seasonal_additive", "Seasonal smoothing, additive"),
                            ("decomposition", "Classical decomposition"),
                            ("theta", "Theta"),
                            ("croston", "Croston (Syntetos-Boylan)"),
                            ("tsb", "Teunter-Syntetos-Babai"),
                            ("driver_regression", "Regression on drivers"),
                            ("top_down_network", "Top-down from the network"),
                            ("top_down_style", "Top-down from the style"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("fill_rate", "Fill rate"),
                            ("cycle_service", "Cycle service level"),
                            ("months_of_supply", "Months of supply"),
                            ("lagrange", "Lagrange"),
                            ("stockout_cost", "Known stock-out cost"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_target",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="A fraction: 0.95 is 95%.", max_digits=24, null=True
                    ),
                ),
                (
                    "review_days",
                    models.PositiveIntegerField(blank=True, help_text="Days between chances to order.", null=True),
                ),
                (
                    "order_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The cost of placing one order. 0 means: order what was used.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "holding_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The yearly cost of holding stock, as a fraction of its value.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "service_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months of supply, the Lagrange multiplier, or the cost of a unit short.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "distribution",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("normal", "Normal"),
                            ("truncated_normal", "Truncated normal"),
                            ("poisson", "Poisson"),
                            ("negative_binomial", "Negative binomial"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "lateness",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("variance", "Lead-time variance"),
                            ("safety_time", "Safety time"),
                            ("none", "Ignored"),
                        ],
                        max_length=30,
                        verbose_name="vendor lateness",
                    ),
                ),
                (
                    "control",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("order_point", "Order point and level"),
                            ("fixed_quantity", "Fixed quantity"),
                            ("periodic", "Periodic review"),
                            ("base_stock", "Base stock"),
                            ("two_bin", "Two-bin"),
                            ("stock_to_demand", "Stock to demand"),
                            ("non_stock", "Non-stock"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("eoq", "Economic order quantity"),
                            ("monthly_buckets", "Cheapest whole months"),
                            ("months_in_buy", "Months in buy"),
                            ("production_lot", "Production lot"),
                            ("fixed", "Fixed quantity"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months in a buy, output a month, or the fixed quantity.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Scales the order quantity, to keep within an investment limit.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "bin_maximum",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="No order takes the position above this.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "job_quantity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Orders bring the position to whole sets of this many.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_rule",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lot_for_lot", "Lot for lot"),
                            ("fixed_quantity", "Fixed quantity: multiples of the lot size"),
                            ("periodic", "Periodic: as many weeks as the lot size"),
                            ("order_up_to", "Order up to the lot size"),
                            ("eoq", "Economic order quantity"),
                            ("least_unit_cost", "Least unit cost"),
                            ("wagner_whitin", "Wagner-Whitin"),
                        ],
                        max_length=30,
                    ),
                ),
                ("lot_size", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                (
                    "scope",
                    models.CharField(
                        choices=[("company", "Company"), ("class", "ABC class"), ("category", "Category")],
                        max_length=10,
                    ),
                ),
                (
                    "key",
                    models.CharField(
                        blank=True, help_text="Empty for the company.", max_length=100, verbose_name="category or class"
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
                "verbose_name": "historical default settings",
                "verbose_name_plural": "historical default settings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalVendor",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(db_index=True, max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("address", models.TextField(blank=True)),
                (
                    "incoterm",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("EXW", "EXW, ex works"),
                            ("FCA", "FCA, free carrier"),
                            ("CPT", "CPT, carriage paid to"),
                            ("CIP", "CIP, carriage and insurance paid to"),
                            ("DAP", "DAP, delivered at place"),
                            ("DPU", "DPU, delivered at place unloaded"),
                            ("DDP", "DDP, delivered duty paid"),
                            ("FAS", "FAS, free alongside ship"),
                            ("FOB", "FOB, free on board"),
                            ("CFR", "CFR, cost and freight"),
                            ("CIF", "CIF, cost, insurance and freight"),
                        ],
                        max_length=3,
                    ),
                ),
                ("incoterm_place", models.CharField(blank=True, max_length=100, verbose_name="Incoterm's named place")),
                (
                    "freight_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Charged on an order that does not earn free freight.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "review_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Order all of this vendor's items together, this often.",
                        null=True,
                        verbose_name="joint review, days",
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
                "verbose_name": "historical vendor",
                "verbose_name_plural": "historical vendors",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="SettingsGroup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "forecast_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("naive", "Naive (last month)"),
                            ("moving_average", "Moving average"),
                            ("weighted_average", "Weighted average"),
                            ("trend_regression", "Trend regression"),
                            ("horizontal_discount", "Horizontal discounting"),
                            ("trend_discount", "Trend discounting"),
                            ("horizontal_smoothing", "Horizontal smoothing"),
                            ("trend_smoothing", "Trend smoothing"),
                            ("adjusted_smoothing", "Adjusted smoothing"),
                            ("seasonal_multiplicative", "Seasonal smoothing, multiplicative"),
                            ("seasonal_additive", "Seasonal smoothing, additive"),
                            ("decomposition", "Classical decomposition"),
                            ("theta", "Theta"),
                            ("croston", "Croston (Syntetos-Boylan)"),
                            ("tsb", "Teunter-Syntetos-Babai"),
                            ("driver_regression", "Regression on drivers"),
                            ("top_down_network", "Top-down from the network"),
                            ("top_down_style", "Top-down from the style"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("fill_rate", "Fill rate"),
                            ("cycle_service", "Cycle service level"),
                            ("months_of_supply", "Months of supply"),
                            ("lagrange", "Lagrange"),
                            ("stockout_cost", "Known stock-out cost"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_target",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="A fraction: 0.95 is 95%.", max_digits=24, null=True
                    ),
                ),
                (
                    "review_days",
                    models.PositiveIntegerField(blank=True, help_text="Days between chances to order.", null=True),
                ),
                (
                    "order_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The cost of placing one order. 0 means: order what was used.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "holding_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The yearly cost of holding stock, as a fraction of its value.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "service_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months of supply, the Lagrange multiplier, or the cost of a unit short.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "distribution",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("normal", "Normal"),
                            ("truncated_normal", "Truncated normal"),
                            ("poisson", "Poisson"),
                            ("negative_binomial", "Negative binomial"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "lateness",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("variance", "Lead-time variance"),
                            ("safety_time", "Safety time"),
                            ("none", "Ignored"),
                        ],
                        max_length=30,
                        verbose_name="vendor lateness",
                    ),
                ),
                (
                    "control",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("order_point", "Order point and level"),
                            ("fixed_quantity", "Fixed quantity"),
                            ("periodic", "Periodic review"),
                            ("base_stock", "Base stock"),
                            ("two_bin", "Two-bin"),
                            ("stock_to_demand", "Stock to demand"),
                            ("non_stock", "Non-stock"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("eoq", "Economic order quantity"),
                            ("monthly_buckets", "Cheapest whole months"),
                            ("months_in_buy", "Months in buy"),
                            ("production_lot", "Production lot"),
                            ("fixed", "Fixed quantity"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months in a buy, output a month, or the fixed quantity.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Scales the order quantity, to keep within an investment limit.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "bin_maximum",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="No order takes the position above this.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "job_quantity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Orders bring the position to whole sets of this many.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_rule",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lot_for_lot", "Lot for lot"),
                            ("fixed_quantity", "Fixed quantity: multiples of the lot size"),
                            ("periodic", "Periodic: as many weeks as the lot size"),
                            ("order_up_to", "Order up to the lot size"),
                            ("eoq", "Economic order quantity"),
                            ("least_unit_cost", "Least unit cost"),
                            ("wagner_whitin", "Wagner-Whitin"),
                        ],
                        max_length=30,
                    ),
                ),
                ("lot_size", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                (
                    "scope",
                    models.CharField(
                        choices=[("company", "Company"), ("class", "ABC class"), ("category", "Category")],
                        max_length=10,
                    ),
                ),
                (
                    "key",
                    models.CharField(
                        blank=True, help_text="Empty for the company.", max_length=100, verbose_name="category or class"
                    ),
                ),
            ],
            options={
                "verbose_name": "default settings",
                "verbose_name_plural": "default settings",
                "ordering": ["scope", "key"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("service_target__range", (0, 1))),
                        name="settingsgroup_target",
                        violation_error_message="The target is a fraction from 0 to 1.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("bin_maximum__gte", 0),
                            ("holding_rate__gte", 0),
                            ("job_quantity__gte", 0),
                            ("lot_factor__gte", 0),
                            ("lot_size__gte", 0),
                            ("order_cost__gte", 0),
                            ("quantity_parameter__gte", 0),
                            ("service_parameter__gte", 0),
                        ),
                        name="settingsgroup_costs",
                        violation_error_message="Costs, rates and sizes cannot be negative.",
                    ),
                    models.UniqueConstraint(fields=("scope", "key"), name="settings_group_once"),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                models.Q(("key", ""), ("scope", "company")),
                                models.Q(
                                    models.Q(("scope", "company"), _negated=True), models.Q(("key", ""), _negated=True)
                                ),
                                _connector="OR",
                            )
                        ),
                        name="settings_group_key",
                        violation_error_message="Name the category or class; leave it empty for the company.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CountPlan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="count_plan", to="inventory.location"
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("abc", "ABC: each class so many times a year"),
                            ("pareto", "Pareto: in proportion to usage in money"),
                            ("random", "Random, from all items"),
                            ("diminishing", "Random, each item once a round"),
                        ],
                        default="abc",
                        max_length=12,
                    ),
                ),
                (
                    "per_day",
                    models.PositiveSmallIntegerField(
                        default=10, help_text="ABC works out its own.", verbose_name="counts a day"
                    ),
                ),
                ("a_per_year", models.PositiveSmallIntegerField(default=6, verbose_name="A counts a year")),
                ("b_per_year", models.PositiveSmallIntegerField(default=2, verbose_name="B counts a year")),
                ("c_per_year", models.PositiveSmallIntegerField(default=1, verbose_name="C counts a year")),
                (
                    "approval_above",
                    models.DecimalField(
                        decimal_places=6,
                        default=100,
                        help_text="A difference worth more than this needs a manager.",
                        max_digits=24,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("approval_above__gte", 0)),
                        name="count_plan_approval",
                        violation_error_message="The amount cannot be negative.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCountPlan",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("abc", "ABC: each class so many times a year"),
                            ("pareto", "Pareto: in proportion to usage in money"),
                            ("random", "Random, from all items"),
                            ("diminishing", "Random, each item once a round"),
                        ],
                        default="abc",
                        max_length=12,
                    ),
                ),
                (
                    "per_day",
                    models.PositiveSmallIntegerField(
                        default=10, help_text="ABC works out its own.", verbose_name="counts a day"
                    ),
                ),
                ("a_per_year", models.PositiveSmallIntegerField(default=6, verbose_name="A counts a year")),
                ("b_per_year", models.PositiveSmallIntegerField(default=2, verbose_name="B counts a year")),
                ("c_per_year", models.PositiveSmallIntegerField(default=1, verbose_name="C counts a year")),
                (
                    "approval_above",
                    models.DecimalField(
                        decimal_places=6,
                        default=100,
                        help_text="A difference worth more than this needs a manager.",
                        max_digits=24,
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.location",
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
                "verbose_name": "historical count plan",
                "verbose_name_plural": "historical count plans",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalHoliday",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("date", models.DateField()),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty closes every location.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.location",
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
                "verbose_name": "historical holiday",
                "verbose_name_plural": "historical holidays",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLocation",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(db_index=True, max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[("plant", "Plant"), ("dc", "Distribution centre"), ("branch", "Branch")],
                        default="dc",
                        max_length=10,
                    ),
                ),
                (
                    "transfer_days",
                    models.PositiveIntegerField(
                        blank=True, help_text="Calendar days that a transfer to here takes.", null=True
                    ),
                ),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("address", models.TextField(blank=True)),
                (
                    "working_days",
                    models.CharField(
                        default="12345",
                        help_text="1 is Monday and 7 is Sunday.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[1-7]+$", "Use digits from 1 (Monday) to 7 (Sunday)."
                            )
                        ],
                    ),
                ),
                (
                    "shares_stock",
                    models.BooleanField(
                        default=True, help_text="Plans may move excess stock to and from here in place of a buy."
                    ),
                ),
                (
                    "supplied_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Stock comes by transfer from there, not from vendors.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.location",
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
                "verbose_name": "historical location",
                "verbose_name_plural": "historical locations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWorkCenter",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(db_index=True, max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("hours_per_week", models.DecimalField(decimal_places=6, max_digits=24)),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.location",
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
                "verbose_name": "historical work centre",
                "verbose_name_plural": "historical work centres",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty closes every location.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="inventory.location",
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "ordering": ["date"],
                "constraints": [
                    models.UniqueConstraint(fields=("date", "location"), name="holiday_once"),
                    models.UniqueConstraint(
                        condition=models.Q(("location", None)), fields=("date",), name="holiday_once_for_all"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Shipment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("in_transit", "In transit"),
                            ("delivered", "Delivered"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="planned",
                        max_length=10,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                (
                    "origin",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.location",
                    ),
                ),
                (
                    "destination",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inventory.location",
                    ),
                ),
                ("party", models.CharField(blank=True, max_length=200)),
                ("party_address", models.TextField(blank=True, max_length=1000, verbose_name="customer's address")),
                (
                    "carrier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="shipments", to="inventory.carrier"
                    ),
                ),
                (
                    "mode",
                    models.CharField(
                        choices=[
                            ("road", "Road"),
                            ("rail", "Rail"),
                            ("sea", "Sea"),
                            ("air", "Air"),
                            ("parcel", "Parcel"),
                        ],
                        default="road",
                        max_length=6,
                    ),
                ),
                (
                    "incoterm",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("EXW", "EXW, ex works"),
                            ("FCA", "FCA, free carrier"),
                            ("CPT", "CPT, carriage paid to"),
                            ("CIP", "CIP, carriage and insurance paid to"),
                            ("DAP", "DAP, delivered at place"),
                            ("DPU", "DPU, delivered at place unloaded"),
                            ("DDP", "DDP, delivered duty paid"),
                            ("FAS", "FAS, free alongside ship"),
                            ("FOB", "FOB, free on board"),
                            ("CFR", "CFR, cost and freight"),
                            ("CIF", "CIF, cost, insurance and freight"),
                        ],
                        max_length=3,
                    ),
                ),
                ("weight", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                (
                    "freight_cost",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=24, null=True, verbose_name="quoted freight"
                    ),
                ),
                (
                    "billed_cost",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=24, null=True, verbose_name="billed freight"
                    ),
                ),
                ("tracking_number", models.CharField(blank=True, max_length=100)),
                ("promised_on", models.DateField(verbose_name="promised arrival")),
                ("expected_on", models.DateField()),
                ("delivered_on", models.DateField(null=True)),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("billed_cost__gte", 0), ("freight_cost__gte", 0), ("weight__gte", 0)),
                        name="shipment_amounts",
                        violation_error_message="Weight and freight cannot be negative.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="WorkCenter",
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
                    "location",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_centers",
                        to="inventory.location",
                    ),
                ),
                ("hours_per_week", models.DecimalField(decimal_places=6, max_digits=24)),
            ],
            options={
                "verbose_name": "work centre",
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("code"),
                        name="work_center_code",
                        violation_error_message="That code is in use, perhaps in another letter case.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("hours_per_week__gte", 0)),
                        name="work_center_hours",
                        violation_error_message="Hours cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalItemLocation",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "forecast_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("naive", "Naive (last month)"),
                            ("moving_average", "Moving average"),
                            ("weighted_average", "Weighted average"),
                            ("trend_regression", "Trend regression"),
                            ("horizontal_discount", "Horizontal discounting"),
                            ("trend_discount", "Trend discounting"),
                            ("horizontal_smoothing", "Horizontal smoothing"),
                            ("trend_smoothing", "Trend smoothing"),
                            ("adjusted_smoothing", "Adjusted smoothing"),
                            ("seasonal_multiplicative", "Seasonal smoothing, multiplicative"),
                            ("seasonal_additive", "Seasonal smoothing, additive"),
                            ("decomposition", "Classical decomposition"),
                            ("theta", "Theta"),
                            ("croston", "Croston (Syntetos-Boylan)"),
                            ("tsb", "Teunter-Syntetos-Babai"),
                            ("driver_regression", "Regression on drivers"),
                            ("top_down_network", "Top-down from the network"),
                            ("top_down_style", "Top-down from the style"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("fill_rate", "Fill rate"),
                            ("cycle_service", "Cycle service level"),
                            ("months_of_supply", "Months of supply"),
                            ("lagrange", "Lagrange"),
                            ("stockout_cost", "Known stock-out cost"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_target",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="A fraction: 0.95 is 95%.", max_digits=24, null=True
                    ),
                ),
                (
                    "review_days",
                    models.PositiveIntegerField(blank=True, help_text="Days between chances to order.", null=True),
                ),
                (
                    "order_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The cost of placing one order. 0 means: order what was used.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "holding_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The yearly cost of holding stock, as a fraction of its value.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "service_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months of supply, the Lagrange multiplier, or the cost of a unit short.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "distribution",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("normal", "Normal"),
                            ("truncated_normal", "Truncated normal"),
                            ("poisson", "Poisson"),
                            ("negative_binomial", "Negative binomial"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "lateness",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("variance", "Lead-time variance"),
                            ("safety_time", "Safety time"),
                            ("none", "Ignored"),
                        ],
                        max_length=30,
                        verbose_name="vendor lateness",
                    ),
                ),
                (
                    "control",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("order_point", "Order point and level"),
                            ("fixed_quantity", "Fixed quantity"),
                            ("periodic", "Periodic review"),
                            ("base_stock", "Base stock"),
                            ("two_bin", "Two-bin"),
                            ("stock_to_demand", "Stock to demand"),
                            ("non_stock", "Non-stock"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("eoq", "Economic order quantity"),
                            ("monthly_buckets", "Cheapest whole months"),
                            ("months_in_buy", "Months in buy"),
                            ("production_lot", "Production lot"),
                            ("fixed", "Fixed quantity"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months in a buy, output a month, or the fixed quantity.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Scales the order quantity, to keep within an investment limit.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "bin_maximum",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="No order takes the position above this.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "job_quantity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Orders bring the position to whole sets of this many.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_rule",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lot_for_lot", "Lot for lot"),
                            ("fixed_quantity", "Fixed quantity: multiples of the lot size"),
                            ("periodic", "Periodic: as many weeks as the lot size"),
                            ("order_up_to", "Order up to the lot size"),
                            ("eoq", "Economic order quantity"),
                            ("least_unit_cost", "Least unit cost"),
                            ("wagner_whitin", "Wagner-Whitin"),
                        ],
                        max_length=30,
                    ),
                ),
                ("lot_size", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                (
                    "planning",
                    models.CharField(
                        blank=True,
                        choices=[("order_point", "Order point"), ("mrp", "MRP")],
                        help_text="Empty lets the plan decide.",
                        max_length=12,
                    ),
                ),
                (
                    "safety_stock",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Overrides the calculation.", max_digits=24, null=True
                    ),
                ),
                (
                    "order_point",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Overrides the calculation.", max_digits=24, null=True
                    ),
                ),
                (
                    "order_level",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Overrides the calculation.", max_digits=24, null=True
                    ),
                ),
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
                    "location",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.location",
                    ),
                ),
                (
                    "consigned_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="This vendor owns the stock until it is used. It is planned as usual, but is not in stock value.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.vendor",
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
                "verbose_name": "historical item-location",
                "verbose_name_plural": "historical item-locations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPriceBreak",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("from_quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("unit_cost", models.DecimalField(decimal_places=6, max_digits=24)),
                (
                    "setup_cost",
                    models.DecimalField(
                        decimal_places=6,
                        default=0,
                        help_text="Charged on each order from this quantity up to the next break.",
                        max_digits=24,
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "vendor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.vendor",
                    ),
                ),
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
                "verbose_name": "historical price break",
                "verbose_name_plural": "historical price breaks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalThreshold",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("minimum", "Minimum order"),
                            ("free_freight", "Free freight"),
                            ("discount", "Discount"),
                            ("truck", "Full truck"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "measure",
                    models.CharField(choices=[("value", "Value"), ("weight", "Weight")], default="value", max_length=6),
                ),
                (
                    "size",
                    models.DecimalField(decimal_places=6, help_text="The order's value or weight.", max_digits=24),
                ),
                (
                    "discount",
                    models.DecimalField(
                        decimal_places=6,
                        default=0,
                        help_text="Off the whole order, as a fraction: 0.05 is 5%.",
                        max_digits=24,
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "vendor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.vendor",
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
                "verbose_name": "historical vendor threshold",
                "verbose_name_plural": "historical vendor thresholds",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalVendorItem",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("unit_cost", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("lead_time_days", models.PositiveIntegerField(blank=True, help_text="Calendar days.", null=True)),
                (
                    "min_quantity",
                    models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True, verbose_name="minimum"),
                ),
                (
                    "max_quantity",
                    models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True, verbose_name="maximum"),
                ),
                ("multiple", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("preferred", models.BooleanField(default=False)),
                (
                    "pack_size",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Stock units in one purchase unit.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "vendor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.vendor",
                    ),
                ),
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
                "verbose_name": "historical vendor terms",
                "verbose_name_plural": "historical vendor terms",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ItemLocation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "forecast_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("naive", "Naive (last month)"),
                            ("moving_average", "Moving average"),
                            ("weighted_average", "Weighted average"),
                            ("trend_regression", "Trend regression"),
                            ("horizontal_discount", "Horizontal discounting"),
                            ("trend_discount", "Trend discounting"),
                            ("horizontal_smoothing", "Horizontal smoothing"),
                            ("trend_smoothing", "Trend smoothing"),
                            ("adjusted_smoothing", "Adjusted smoothing"),
                            ("seasonal_multiplicative", "Seasonal smoothing, multiplicative"),
                            ("seasonal_additive", "Seasonal smoothing, additive"),
                            ("decomposition", "Classical decomposition"),
                            ("theta", "Theta"),
                            ("croston", "Croston (Syntetos-Boylan)"),
                            ("tsb", "Teunter-Syntetos-Babai"),
                            ("driver_regression", "Regression on drivers"),
                            ("top_down_network", "Top-down from the network"),
                            ("top_down_style", "Top-down from the style"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("fill_rate", "Fill rate"),
                            ("cycle_service", "Cycle service level"),
                            ("months_of_supply", "Months of supply"),
                            ("lagrange", "Lagrange"),
                            ("stockout_cost", "Known stock-out cost"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "service_target",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="A fraction: 0.95 is 95%.", max_digits=24, null=True
                    ),
                ),
                (
                    "review_days",
                    models.PositiveIntegerField(blank=True, help_text="Days between chances to order.", null=True),
                ),
                (
                    "order_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The cost of placing one order. 0 means: order what was used.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "holding_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="The yearly cost of holding stock, as a fraction of its value.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "service_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months of supply, the Lagrange multiplier, or the cost of a unit short.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "distribution",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("auto", "Automatic"),
                            ("normal", "Normal"),
                            ("truncated_normal", "Truncated normal"),
                            ("poisson", "Poisson"),
                            ("negative_binomial", "Negative binomial"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "lateness",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("variance", "Lead-time variance"),
                            ("safety_time", "Safety time"),
                            ("none", "Ignored"),
                        ],
                        max_length=30,
                        verbose_name="vendor lateness",
                    ),
                ),
                (
                    "control",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("order_point", "Order point and level"),
                            ("fixed_quantity", "Fixed quantity"),
                            ("periodic", "Periodic review"),
                            ("base_stock", "Base stock"),
                            ("two_bin", "Two-bin"),
                            ("stock_to_demand", "Stock to demand"),
                            ("non_stock", "Non-stock"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("eoq", "Economic order quantity"),
                            ("monthly_buckets", "Cheapest whole months"),
                            ("months_in_buy", "Months in buy"),
                            ("production_lot", "Production lot"),
                            ("fixed", "Fixed quantity"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "quantity_parameter",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Months in a buy, output a month, or the fixed quantity.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Scales the order quantity, to keep within an investment limit.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "bin_maximum",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="No order takes the position above this.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "job_quantity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Orders bring the position to whole sets of this many.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "lot_rule",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lot_for_lot", "Lot for lot"),
                            ("fixed_quantity", "Fixed quantity: multiples of the lot size"),
                            ("periodic", "Periodic: as many weeks as the lot size"),
                            ("order_up_to", "Order up to the lot size"),
                            ("eoq", "Economic order quantity"),
                            ("least_unit_cost", "Least unit cost"),
                            ("wagner_whitin", "Wagner-Whitin"),
                        ],
                        max_length=30,
                    ),
                ),
                ("lot_size", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="item_locations", to="inventory.item"
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="item_locations",
                        to="inventory.location",
                    ),
                ),
                (
                    "planning",
                    models.CharField(
                        blank=True,
                        choices=[("order_point", "Order point"), ("mrp", "MRP")],
                        help_text="Empty lets the plan decide.",
                        max_length=12,
                    ),
                ),
                (
                    "mode",
                    models.CharField(
                        choices=[("order_point", "Order point"), ("mrp", "MRP")],
                        default="order_point",
                        editable=False,
                        max_length=12,
                    ),
                ),
                ("abc_class", models.CharField(blank=True, editable=False, max_length=1, verbose_name="ABC class")),
                (
                    "consigned_by",
                    models.ForeignKey(
                        blank=True,
                        help_text="This vendor owns the stock until it is used. It is planned as usual, but is not in stock value.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consignments",
                        to="inventory.vendor",
                    ),
                ),
                (
                    "safety_stock",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Overrides the calculation.", max_digits=24, null=True
                    ),
                ),
                (
                    "order_point",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Overrides the calculation.", max_digits=24, null=True
                    ),
                ),
                (
                    "order_level",
                    models.DecimalField(
                        blank=True, decimal_places=6, help_text="Overrides the calculation.", max_digits=24, null=True
                    ),
                ),
            ],
            options={
                "verbose_name": "item-location",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("service_target__range", (0, 1))),
                        name="itemlocation_target",
                        violation_error_message="The target is a fraction from 0 to 1.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("bin_maximum__gte", 0),
                            ("holding_rate__gte", 0),
                            ("job_quantity__gte", 0),
                            ("lot_factor__gte", 0),
                            ("lot_size__gte", 0),
                            ("order_cost__gte", 0),
                            ("quantity_parameter__gte", 0),
                            ("service_parameter__gte", 0),
                        ),
                        name="itemlocation_costs",
                        violation_error_message="Costs, rates and sizes cannot be negative.",
                    ),
                    models.UniqueConstraint(fields=("item", "location"), name="item_location_once"),
                    models.CheckConstraint(
                        condition=models.Q(("safety_stock__gte", 0)),
                        name="item_location_safety",
                        violation_error_message="Safety stock cannot be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("order_level__gte", models.F("order_point"))),
                        name="item_location_level",
                        violation_error_message="The order level is below the order point.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=64, unique=True)),
                ("sequence", models.PositiveIntegerField(db_index=True, null=True)),
                ("kind", models.CharField(choices=[("purchase", "Purchase"), ("transfer", "Transfer")], max_length=10)),
                (
                    "vendor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="inventory.vendor",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders_out",
                        to="inventory.location",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("imported", models.BooleanField(default=False)),
                ("incoterm", models.CharField(blank=True, max_length=110)),
                ("discount", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("freight_cost", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                models.Q(("kind", "purchase"), ("source", None), ("vendor__isnull", False)),
                                models.Q(("kind", "transfer"), ("source__isnull", False), ("vendor", None)),
                                _connector="OR",
                            )
                        ),
                        name="order_supplier",
                        violation_error_message="A purchase has a vendor, and a transfer a sending location.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PriceBreak",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "vendor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="price_breaks", to="inventory.vendor"
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="price_breaks", to="inventory.item"
                    ),
                ),
                ("from_quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("unit_cost", models.DecimalField(decimal_places=6, max_digits=24)),
                (
                    "setup_cost",
                    models.DecimalField(
                        decimal_places=6,
                        default=0,
                        help_text="Charged on each order from this quantity up to the next break.",
                        max_digits=24,
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "ordering": ["vendor_id", "item_id", "from_quantity"],
                "constraints": [
                    models.UniqueConstraint(fields=("vendor", "item", "from_quantity"), name="price_break_once"),
                    models.CheckConstraint(
                        condition=models.Q(("from_quantity__gte", 0), ("unit_cost__gte", 0)),
                        name="price_break_amounts",
                        violation_error_message="Cost and quantity cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Threshold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "vendor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="thresholds", to="inventory.vendor"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("minimum", "Minimum order"),
                            ("free_freight", "Free freight"),
                            ("discount", "Discount"),
                            ("truck", "Full truck"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "measure",
                    models.CharField(choices=[("value", "Value"), ("weight", "Weight")], default="value", max_length=6),
                ),
                (
                    "size",
                    models.DecimalField(decimal_places=6, help_text="The order's value or weight.", max_digits=24),
                ),
                (
                    "discount",
                    models.DecimalField(
                        decimal_places=6,
                        default=0,
                        help_text="Off the whole order, as a fraction: 0.05 is 5%.",
                        max_digits=24,
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "verbose_name": "vendor threshold",
                "ordering": ["vendor_id", "measure", "size"],
                "constraints": [
                    models.UniqueConstraint(fields=("vendor", "kind", "size"), name="threshold_once"),
                    models.CheckConstraint(
                        condition=models.Q(("size__gt", 0)),
                        name="threshold_size",
                        violation_error_message="The size must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("discount__gte", 0), ("discount__lt", 1)),
                        name="threshold_discount",
                        violation_error_message="The discount is a fraction from 0 to below 1.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="VendorItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out."),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "vendor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="terms", to="inventory.vendor"
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="terms", to="inventory.item"
                    ),
                ),
                ("unit_cost", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("lead_time_days", models.PositiveIntegerField(blank=True, help_text="Calendar days.", null=True)),
                (
                    "min_quantity",
                    models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True, verbose_name="minimum"),
                ),
                (
                    "max_quantity",
                    models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True, verbose_name="maximum"),
                ),
                ("multiple", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("preferred", models.BooleanField(default=False)),
                (
                    "pack_size",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Stock units in one purchase unit.",
                        max_digits=24,
                        null=True,
                    ),
                ),
            ],
            options={
                "verbose_name": "vendor terms",
                "verbose_name_plural": "vendor terms",
                "ordering": ["vendor_id", "item_id"],
                "constraints": [
                    models.UniqueConstraint(fields=("vendor", "item"), name="vendor_item_once"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("max_quantity__gte", 0),
                            ("min_quantity__gte", 0),
                            ("multiple__gte", 0),
                            ("pack_size__gte", 0),
                            ("unit_cost__gte", 0),
                        ),
                        name="vendor_item_amounts",
                        violation_error_message="Cost and quantities cannot be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("max_quantity", 0), ("max_quantity__gte", models.F("min_quantity")), _connector="OR"
                            )
                        ),
                        name="vendor_item_range",
                        violation_error_message="The maximum is below the minimum.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Claim",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "shipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="claims", to="inventory.shipment"
                    ),
                ),
                ("kind", models.CharField(choices=[("loss", "Loss"), ("damage", "Damage")], max_length=6)),
                ("claimed", models.DecimalField(decimal_places=6, max_digits=24, verbose_name="amount claimed")),
                ("description", models.CharField(max_length=500)),
                ("recovered", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("claimed__gt", 0), ("recovered__gte", 0)),
                        name="claim_amounts",
                        violation_error_message="A claim is for an amount above zero.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ShipmentEvent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "shipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="events", to="inventory.shipment"
                    ),
                ),
                ("on", models.DateField()),
                ("text", models.CharField(max_length=600)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-on", "-id"],
            },
        ),
        migrations.CreateModel(
            name="CustomerOrderLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("order", models.CharField(max_length=64)),
                ("line", models.CharField(default="1", max_length=64)),
                ("customer", models.CharField(blank=True, max_length=200)),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="customer_orders",
                        to="inventory.itemlocation",
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("shipped_quantity", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("due_on", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("shipped", "Shipped"),
                            ("cancelled", "Cancelled"),
                            ("closed", "Closed"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "ordering": ["due_on", "order", "line"],
                "constraints": [
                    models.UniqueConstraint(fields=("order", "line"), name="customer_order_line_once"),
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gt", 0), ("shipped_quantity__gte", 0)),
                        name="customer_order_quantity",
                        violation_error_message="The quantity must be above zero.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CycleCount",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="counts", to="inventory.itemlocation"
                    ),
                ),
                ("listed_on", models.DateField(db_index=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("listed", "To count"),
                            ("pending", "Awaits approval"),
                            ("posted", "Posted"),
                            ("discarded", "Discarded"),
                        ],
                        db_index=True,
                        default="listed",
                        max_length=10,
                    ),
                ),
                ("counted", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("recorded", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("value", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("counted_at", models.DateTimeField(null=True)),
                (
                    "counted_by",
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
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("counted__gte", 0)),
                        name="count_quantity",
                        violation_error_message="A count cannot be negative.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("status__in", ["listed", "pending"])),
                        fields=("item_location",),
                        name="one_open_count",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Demand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="demand",
                        to="inventory.itemlocation",
                    ),
                ),
                ("date", models.DateField()),
                ("whole_month", models.BooleanField(default=False)),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("lines", models.IntegerField(blank=True, null=True)),
            ],
            options={
                "verbose_name_plural": "demand",
                "constraints": [models.UniqueConstraint(fields=("item_location", "date"), name="demand_once")],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCustomerOrderLine",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("order", models.CharField(max_length=64)),
                ("line", models.CharField(default="1", max_length=64)),
                ("customer", models.CharField(blank=True, max_length=200)),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("shipped_quantity", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("due_on", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("shipped", "Shipped"),
                            ("cancelled", "Cancelled"),
                            ("closed", "Closed"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                (
                    "item_location",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.itemlocation",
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
                "verbose_name": "historical customer order line",
                "verbose_name_plural": "historical customer order lines",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="holds", to="inventory.itemlocation"
                    ),
                ),
                ("lot", models.CharField(blank=True, max_length=64)),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("reason", models.CharField(max_length=500)),
                (
                    "status",
                    models.CharField(
                        choices=[("held", "Held"), ("released", "Released"), ("scrapped", "Scrapped")],
                        default="held",
                        max_length=10,
                    ),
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
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gt", 0)),
                        name="hold_quantity",
                        violation_error_message="A hold needs a quantity above zero.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Stock",
            fields=[
                (
                    "item_location",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="stock",
                        serialize=False,
                        to="inventory.itemlocation",
                    ),
                ),
                ("on_hand", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("held", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("held__gte", 0)),
                        name="stock_held",
                        violation_error_message="Held stock cannot be negative.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="OrderLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="inventory.order"
                    ),
                ),
                ("line", models.CharField(max_length=64)),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="order_lines",
                        to="inventory.itemlocation",
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("unit_cost", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("pack_size", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
                ("ordered_on", models.DateField(null=True)),
                ("due_on", models.DateField()),
                ("expected_on", models.DateField(null=True)),
                ("shipped_quantity", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("received_quantity", models.DecimalField(decimal_places=6, default=0, max_digits=24)),
                ("received_on", models.DateField(null=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("received", "Received"),
                            ("closed", "Closed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("order", "line"), name="order_line_once"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("quantity__gte", 0), ("received_quantity__gte", 0), ("shipped_quantity__gte", 0)
                        ),
                        name="order_line_quantities",
                        violation_error_message="Quantities cannot be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="LedgerEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "item_location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="ledger", to="inventory.itemlocation"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("count", "Count"),
                            ("adjustment", "Adjustment"),
                            ("receipt", "Receipt"),
                            ("transfer_out", "Transfer out"),
                            ("transfer_in", "Transfer in"),
                            ("shipment", "Shipment"),
                            ("consumption", "Consumption"),
                            ("production", "Production"),
                            ("return", "Return"),
                            ("scrap", "Scrap"),
                            ("reversal", "Reversal"),
                        ],
                        max_length=20,
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=200)),
                (
                    "order_line",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ledger",
                        to="inventory.orderline",
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="inventory.ledgerentry",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "ledger entries",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="ShipmentLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "shipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="inventory.shipment"
                    ),
                ),
                (
                    "order_line",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shipment_lines",
                        to="inventory.orderline",
                    ),
                ),
                (
                    "customer_line",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shipment_lines",
                        to="inventory.customerorderline",
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=6, max_digits=24)),
                ("delivered_quantity", models.DecimalField(blank=True, decimal_places=6, max_digits=24, null=True)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gt", 0)),
                        name="shipment_line_quantity",
                        violation_error_message="The quantity must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                models.Q(("customer_line__isnull", False), ("order_line", None)),
                                models.Q(("customer_line", None), ("order_line__isnull", False)),
                                _connector="OR",
                            )
                        ),
                        name="shipment_line_order",
                        violation_error_message="A line belongs to one order.",
                    ),
                ],
            },
        ),
    ]

from datetime import time
from django.db import migrations


def add_schedules(apps, schema_editor):
    schedules = apps.get_model("common", "Schedule").objects
    schedules.create(
        name="Forecasts and policies, then the rest", kind="plan", params={}, frequency="monthly", at=time(1)
    )
    schedules.create(
        name="MRP and proposals", kind="plan", params={"steps": ["mrp", "proposals"]}, frequency="daily", at=time(2)
    )


class Migration(migrations.Migration):
    dependencies = [("replenishment", "0001_initial"), ("common", "0001_initial")]
    operations = [migrations.RunPython(add_schedules, migrations.RunPython.noop)]

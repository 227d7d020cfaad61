import re

from django.conf import settings
from django.db import migrations, models


def mark_limited_people(apps, schema_editor):
    assigned = apps.get_model("inventory", "Location").users.through.objects.values("user_id")
    apps.get_model("common", "User").objects.filter(pk__in=assigned).update(limited=True)


def place_stored_warnings(apps, schema_editor):
    """Format 1 named a warning's location only in its words. One that names none stays closed to limited people."""
    places = {
        pk: re.compile(rf" at {re.escape(code)}( has no |\. | and [\d,]+ more)")
        for pk, code in apps.get_model("inventory", "Location").objects.values_list("pk", "code")
    }
    for run in apps.get_model("common", "Run").objects.exclude(warnings=[]).iterator():
        run.warning_locations = [
            next((pk for pk, named in places.items() if named.search(warning)), 0) for warning in run.warnings
        ]
        run.save(update_fields=["warning_locations"])


class Migration(migrations.Migration):

    dependencies = [
        ('inventory', '0001_initial'),
        ('common', '0002_operations'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterField(
            model_name='location',
            name='users',
            field=models.ManyToManyField(blank=True, help_text='People named here are limited to their locations, and stay so when the last is taken away.', related_name='locations', to=settings.AUTH_USER_MODEL),
        ),
        migrations.RunPython(mark_limited_people, migrations.RunPython.noop),
        migrations.RunPython(place_stored_warnings, migrations.RunPython.noop),
    ]

from django.db import migrations


def name_who_excluded(apps, schema_editor):
    """Until now only the audit trail knew."""
    database = schema_editor.connection.alias
    entries = apps.get_model("common", "AuditEntry").objects.using(database).filter(action="subgroup.exclude")
    subgroups = apps.get_model("quality", "Subgroup").objects.using(database)
    for entry in entries.filter(summary__startswith="Excluded subgroup ").order_by("pk").iterator():
        for subgroup in subgroups.filter(characteristic_id=entry.subject_id).exclude(excluded=""):
            if entry.summary.strip() == f"Excluded subgroup {subgroup.label}: {subgroup.excluded}":
                subgroups.filter(pk=subgroup.pk).update(excluded_by=entry.user_id, excluded_at=entry.at)


class Migration(migrations.Migration):
    dependencies = [("common", "0001_initial"), ("quality", "0002_inspection")]
    operations = [migrations.RunPython(name_who_excluded, migrations.RunPython.noop)]

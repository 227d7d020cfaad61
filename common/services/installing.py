"""Making a new database from today's models. Replaying every migration would take ten times as long."""

from typing import Any, cast

from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connections, migrations
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

#: The migrations that give a new installation its first rows. The others only carry stored data forward.
SEEDING = [("replenishment", "0002_schedules"), ("common", "0002_operations")]


def is_blank(alias: str) -> bool:
    return not MigrationRecorder(connections[alias]).has_table()


def schema_create(alias: str) -> None:
    """All of it or none. Every migration is then recorded as applied."""
    connection = connections[alias]
    known, recorder = MigrationLoader(None).disk_migrations, MigrationRecorder(connection)
    with connection.schema_editor() as editor:
        tables: list[Any] = [recorder.Migration, *apps.get_models()]
        for model in tables:
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        while editor.deferred_sql:
            editor.execute(editor.deferred_sql.pop(0), None)
        recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in sorted(known))
        for step in (step for key in SEEDING for step in known[key].operations):
            if isinstance(step, migrations.RunPython):
                step.code(cast(Any, apps), editor)
        emit_post_migrate_signal(0, False, alias)

"""The base of each app's first migration."""

from typing import Any

from django.db import migrations
from django.db.migrations.state import ProjectState


class InitialMigration(migrations.Migration):
    """Only creates models. Django would rebuild every related model after each one, which takes many seconds."""

    initial = True

    def apply(self, project_state: ProjectState, schema_editor: Any, collect_sql: bool = False) -> ProjectState:
        vars(project_state).pop("apps", None)
        self.mutate_state(project_state, preserve=False)
        for operation in self.operations:
            assert isinstance(operation, migrations.CreateModel)
            schema_editor.create_model(project_state.apps.get_model(self.app_label, operation.name))
        return project_state

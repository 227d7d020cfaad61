from typing import Any

from django.core.management import CommandError
from django.core.management.commands import migrate
from django.db import DEFAULT_DB_ALIAS

from common.methods.errors import Refused
from common.services.installing import is_blank, schema_create
from common.services.upgrades import upgrade_begin


class Command(migrate.Command):
    stealth_options = ("note",)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            upgrade_begin(options.get("note") or self.stderr.write)
        except Refused as error:
            raise CommandError(str(error)) from error
        return super().execute(*args, **options)

    def handle(self, *args: Any, **options: Any) -> None:
        plain = not any(options[name] for name in ("app_label", "fake", "plan", "check_unapplied", "prune"))
        if not (plain and options["database"] == DEFAULT_DB_ALIAS and is_blank(DEFAULT_DB_ALIAS)):
            super().handle(*args, **options)
            return
        schema_create(DEFAULT_DB_ALIAS)
        if options["verbosity"]:
            self.stdout.write("Made a new database.")

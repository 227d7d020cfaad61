from typing import Any

from django.core.management import CommandError
from django.core.management.commands import migrate

from common.methods.errors import Refused
from common.services.upgrades import upgrade_begin


class Command(migrate.Command):
    stealth_options = ("note",)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            upgrade_begin(options.get("note") or self.stderr.write)
        except Refused as error:
            raise CommandError(str(error)) from error
        return super().execute(*args, **options)

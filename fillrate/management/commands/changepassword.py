from argparse import ArgumentParser
from getpass import getuser
from typing import Any

from django.contrib.auth.management.commands import changepassword

from common.management import base
from common.methods.wording import counted
from common.models import User
from common.services.second_factors import second_factor_remove
from common.services.tokens import tokens_revoke_all
from common.services.users import user_make_local


class Command(base.Command, changepassword.Command):
    requires_migrations_checks = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        changepassword.Command.add_arguments(self, parser)  # type: ignore[arg-type]
        parser.add_argument("--revoke-tokens", action="store_true", help="revoke their API tokens too")
        parser.add_argument("--remove-second-factor", action="store_true", help="for an app that is lost")

    def handle(self, *args: Any, **options: Any) -> str | None:
        done = changepassword.Command.handle(self, *args, **options)
        owner = User.objects.get(username=options["username"] or getuser())
        if owner.identity:
            user_make_local(user=None, owner=owner)
            self.note("It is a local account now, and no longer signs in through the company's provider.")
        if options["remove_second_factor"]:
            second_factor_remove(user=None, owner=owner)
        if options["revoke_tokens"]:
            tokens_revoke_all(user=None, owner=owner)
        elif kept := owner.tokens.count():
            self.note(f"They still have {counted(kept, 'API token')}. --revoke-tokens ends those too.")
        return done

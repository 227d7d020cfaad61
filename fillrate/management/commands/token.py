from argparse import ArgumentParser
from typing import Any

from common.management import base
from common.methods.errors import Refused
from common.models import User
from common.services.tokens import token_create


class Command(base.Command):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--days", type=int, metavar="N", help="let it expire; by default it never does")

    def handle(self, *, name: str, days: int | None, **_: Any) -> None:
        owner = User.objects.filter(username=name, is_active=True).first()
        if owner is None:
            raise Refused(f"There is no active user called {name!r}.")
        self.stdout.write(token_create(user=None, owner=owner, days=days))

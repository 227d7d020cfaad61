import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from common.documents.tables.columns import Number
from common.management import base
from common.methods.errors import Refused
from common.models.roles import Role
from common.services.users import user_create


class Command(base.Command):
    help = "Make a user."
    creates = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--limit", metavar="AMOUNT", help="the most they may approve for one vendor in a day")
        parser.add_argument("--password-stdin", action="store_true", help="read the password from standard input")

    def handle(self, *, name: str, role: str, limit: str | None, password_stdin: bool, **_: Any) -> None:
        try:
            amount = None if limit is None else Number(least=0).clean(limit)
        except ValueError as error:
            raise Refused(f"--limit {limit!r} {error}.") from None
        password = None
        if password_stdin:
            password = sys.stdin.readline().rstrip("\r\n")
        elif sys.stdin.isatty():
            password = getpass("Password (empty for an API-only user): ") or None
        user_create(user=None, name=name, role=role, limit=amount, password=password)
        self.stdout.write(f"Added {name} as {role}.")
        if password is None:
            self.note(f"{name} has no password yet; set one with: fillrate changepassword {name}")

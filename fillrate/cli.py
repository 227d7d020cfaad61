"""The `fillrate` command: Django's command line with Fillrate's settings."""

import os
import sys

HELP = """usage: fillrate COMMAND [OPTIONS]

  serve           Start the pages, a worker and the scheduler. --demo opens a made-up company
  import          Load CSV files and workbooks
  plan            Forecast, set policies, run MRP and propose orders
  export          Write a table as CSV or a workbook
  sync            Read from the ERP, and hand orders back
  replay          Try the policies on the company's own history
  schedule        Schedule work orders on the shop's machines
  balance         Balance an assembly line
  adduser         Add a person
  changepassword  Set a person's password
  token           Make an API token
  backup          Write a checked copy of the database
  restore         Bring a backup back
  migrate         Upgrade the database

`fillrate COMMAND --help` tells more. `fillrate help` lists Django's own commands too."""


def main() -> None:
    if sys.argv[1:] in ([], ["--help"], ["-h"]):
        print(HELP)
        return
    if sys.argv[1:] in (["--version"], ["version"]):
        from importlib.metadata import version

        print(version("fillrate"))
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fillrate.settings")
    # Settings choose the database, so the demo has to be known before they load.
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        os.environ["FILLRATE_DEMO"] = "1"

    from django.core.management import execute_from_command_line

    execute_from_command_line(["fillrate", *sys.argv[1:]])

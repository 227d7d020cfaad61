"""The kinds of connection. A package adds its own under the entry point group `fillrate.connectors`."""

from functools import cache
from importlib.metadata import entry_points

from integration.documents.connectors.base import Connector
from integration.documents.connectors.folder import Folder
from integration.documents.connectors.sftp import Sftp
from integration.documents.connectors.sql import Sql
from integration.documents.connectors.tryton import Tryton


@cache
def connectors() -> dict[str, type[Connector]]:
    added = {point.name: point.load() for point in entry_points(group="fillrate.connectors")}
    return {"folder": Folder, "sftp": Sftp, "sql": Sql, "tryton": Tryton} | added

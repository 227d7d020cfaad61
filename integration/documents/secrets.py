"""A connection's password or key: encrypted with the installation's secret key, or in the environment."""

import base64
import os

from django.conf import settings
from django.utils.crypto import salted_hmac

from common.methods.errors import Refused
from integration.models import Connection

#: No other variable can be named, so that a connection cannot be made to send Fillrate's own secrets away.
PREFIX = "FILLRATE_ERP_"


def _key() -> bytes:
    return base64.urlsafe_b64encode(
        salted_hmac("connections", "", str(settings.SECRET_KEY), algorithm="sha256").digest()
    )


def sealed(secret: str) -> str:
    from cryptography.fernet import Fernet

    return Fernet(_key()).encrypt(secret.encode()).decode()


def secret_of(connection: Connection) -> str:
    if variable := connection.secret_variable:
        if not variable.startswith(PREFIX) or variable not in os.environ:
            raise Refused(f"The environment variable {variable} is not set for this process.")
        return os.environ[variable]
    if not connection.secret:
        return ""
    from cryptography.fernet import Fernet, InvalidToken

    try:
        return Fernet(_key()).decrypt(connection.secret.encode()).decode()
    except InvalidToken:
        raise Refused(f"The secret of {connection} was stored under another secret key. Enter it again.") from None

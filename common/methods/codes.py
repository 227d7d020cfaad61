"""Time-based one-time codes (RFC 6238), as authenticator apps make them: six digits, a new one every 30 seconds."""

import base64
import hmac
import secrets
from urllib.parse import quote, urlencode

STEP_SECONDS = 30


def new_key() -> str:
    return base64.b32encode(secrets.token_bytes(20)).decode()


def key_link(key: str, account: str) -> str:
    """What an app reads from the QR code."""
    return f"otpauth://totp/Fillrate:{quote(account, safe='')}?{urlencode({'secret': key, 'issuer': 'Fillrate'})}"


def step_of(code: str, key: str, seconds: float) -> int | None:
    """The step for which `code` is right. One before or after now will do, for slow fingers and clocks."""
    from cryptography.hazmat.primitives.hashes import SHA1
    from cryptography.hazmat.primitives.twofactor.hotp import HOTP

    codes, now = HOTP(base64.b32decode(key), 6, SHA1()), int(seconds // STEP_SECONDS)
    steps = (now + 1, now, now - 1)
    return next((step for step in steps if hmac.compare_digest(codes.generate(step), code.encode())), None)

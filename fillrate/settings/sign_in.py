"""The settings of single sign-on, and of the proxies that may say who a client is."""

from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

LOOPBACK = ("localhost", "127.0.0.1", "::1")


def providers(env: environ.Env) -> dict[str, Any]:
    """What django-allauth needs to know of the company's OpenID Connect provider. Empty if there is none."""
    if not (issuer := env.str("FILLRATE_OIDC_ISSUER", "").rstrip("/")):
        return {}
    address = urlsplit(issuer)
    # The provider's answer is trusted because of the connection that it comes over.
    if address.scheme != "https" and (address.scheme, address.hostname in LOOPBACK) != ("http", True):
        raise ImproperlyConfigured("FILLRATE_OIDC_ISSUER must begin with https://.")
    if not (client := env.str("FILLRATE_OIDC_CLIENT_ID", "")):
        raise ImproperlyConfigured("FILLRATE_OIDC_ISSUER needs FILLRATE_OIDC_CLIENT_ID beside it.")
    app = {
        "provider_id": "company",
        "name": env.str("FILLRATE_OIDC_NAME", "your company account"),
        "client_id": client,
        "secret": env.str("FILLRATE_OIDC_SECRET", ""),
        "settings": {
            "server_url": issuer,
            "oauth_pkce_enabled": True,
            "scope": ["openid", "profile", "email", *env.list("FILLRATE_OIDC_SCOPES", default=[])],
            "groups_claim": env.str("FILLRATE_OIDC_GROUPS_CLAIM", "groups"),
        },
    }
    return {"openid_connect": {"APPS": [app]}}


def proxies(env: environ.Env) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(name.strip()) for name in env.list("FILLRATE_PROXIES", default=[])]
    except ValueError as error:
        raise ImproperlyConfigured(f"FILLRATE_PROXIES takes addresses and networks: {error}.") from None

"""django-allauth speaks OpenID Connect, and hands its result to this adapter. Loaded at the first such sign-in."""

import logging
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.http import HttpRequest

from common.methods.errors import Forbidden
from fillrate.services.identities import Person
from fillrate.views import company_sign_in

log = logging.getLogger(__name__)


def _text(claims: dict[str, Any], name: str) -> str:
    return str(claims.get(name) or "").replace("\0", "")


def _groups(claims: dict[str, Any], name: str) -> list[str]:
    """`name` is a claim, or a path into one, like `realm_access.roles`."""
    found: Any = claims
    for step in [name] if name in claims else name.split("."):
        found = found.get(step) if isinstance(found, dict) else None
    return [str(group) for group in (found if isinstance(found, list) else [found]) if group]


def person_from(answer: dict[str, Any], groups_claim: str) -> Person:
    token, details = answer.get("id_token") or {}, answer.get("userinfo") or {}
    if not token.get("sub") or details.get("sub", token["sub"]) != token["sub"]:
        raise Forbidden("The provider did not say clearly who you are.")
    claims = details | token
    return Person(
        identity=f"{_text(token, 'iss')} {_text(token, 'sub')}",
        name=_text(claims, "preferred_username") or _text(claims, "email") or _text(claims, "sub"),
        groups=_groups(token, groups_claim) or _groups(details, groups_claim),
        email=_text(claims, "email"),
        first_name=_text(claims, "given_name"),
        last_name=_text(claims, "family_name"),
    )


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> NoReturn:
        """Accounts are Fillrate's to make, so allauth stops here."""
        try:
            person = person_from(sociallogin.account.extra_data, company_sign_in.provider()["settings"]["groups_claim"])
            response = company_sign_in.arrive(request, person, sociallogin.state.get("next"))
        except Forbidden as error:
            response = company_sign_in.turn_away(request, str(error), 403)
        raise ImmediateHttpResponse(response)

    def on_authentication_error(self, request: HttpRequest, provider: Any, **told: Any) -> NoReturn:
        if told.get("exception"):
            log.warning("Single sign-on failed: %s", told["exception"])
            raise ImmediateHttpResponse(company_sign_in.turn_away(request, company_sign_in.DOWN, 502))
        advice = "The sign-in was cancelled, refused by the provider, or took too long. Try again."
        raise ImmediateHttpResponse(company_sign_in.turn_away(request, advice, 400))

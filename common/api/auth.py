from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from common.models import ApiToken, User
from common.models.roles import ADMINS, EVERYONE, require_role
from common.services.tokens import token_digest, token_note_use


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.select_related("user")
        token = tokens.filter(digest=token_digest(key), user__is_active=True).first()
        if token is None:
            raise exceptions.AuthenticationFailed("This token is unknown, or its user is deactivated.")
        if token.expired:
            raise exceptions.AuthenticationFailed("This token has expired. Make a new one on your account's page.")
        token_note_use(token)
        return token.user, token


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": "Token <token>"}


class HasRole(permissions.BasePermission):
    """Turns the wrong role away before its input is read. The service checks again."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(request.user, User):
            return False
        if request.method in permissions.SAFE_METHODS:
            require_role(request.user, getattr(view, "read_roles", EVERYONE), "see this")
        else:
            require_role(request.user, getattr(view, "write_roles", ADMINS))
        return True

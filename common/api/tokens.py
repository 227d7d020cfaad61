from django.db.models import QuerySet
from rest_framework import mixins, serializers

from common.api.base import Routes
from common.models import ApiToken
from common.models.roles import EVERYONE
from common.services.tokens import token_revoke


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "prefix", "created_at", "last_used_at", "expires_at"]


class TokenRoutes(mixins.ListModelMixin, mixins.DestroyModelMixin, Routes):
    """Your own tokens. None is made here, or one that expires could renew itself."""

    queryset = ApiToken.objects.order_by("pk")
    serializer_class = TokenSerializer
    write_roles = EVERYONE

    def get_queryset(self) -> QuerySet[ApiToken]:
        return super().get_queryset().filter(user=self.user)

    def perform_destroy(self, instance: ApiToken) -> None:
        token_revoke(user=self.user, token=instance)

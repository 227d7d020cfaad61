from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.api import serializers as shapes
from assembly.api.lines import AssemblyRoutes
from assembly.models import Balance, DaySequence
from assembly.planning.review import Review
from assembly.selectors.design import Design
from assembly.services import balances
from assembly.services.sequences import sequence_withdraw


class BalanceRoutes(AssemblyRoutes):
    queryset = Balance.objects.prefetch_related("run", "line__elements", "line__product_models", "line__options")
    serializer_class = shapes.BalanceSerializer
    filterset_fields = ["line", "in_use"]

    @extend_schema(parameters=[shapes.BalanceElementSerializer], responses=shapes.MoveCheckSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def moves(self, request: Request, pk: str) -> Response:
        """What moving an element to each station would do."""
        balance = self.get_object()
        review = Review(Design.of(balance.line), balance)
        at = review.design.find(self.valid_query(shapes.BalanceElementSerializer)["element"])
        return Response(shapes.MoveCheckSerializer(review.moves(at), many=True).data)

    @extend_schema(request=shapes.BalanceMoveSerializer)
    @action(detail=True, methods=["post"])
    def move(self, request: Request, pk: str) -> Response:
        """Move an element. For the balance in use, the answer is a copy with the move made."""
        balance, values = self.get_object(), self.valid(shapes.BalanceMoveSerializer)
        return Response(self.get_serializer(balances.balance_move(user=self.user, balance=balance, **values)).data)

    @extend_schema(request=shapes.AssemblyVersionSerializer)
    @action(detail=True, methods=["post"])
    def use(self, request: Request, pk: str) -> Response:
        """Put this balance in use, in place of the line's last."""
        balance, values = self.get_object(), self.valid(shapes.AssemblyVersionSerializer)
        return Response(self.get_serializer(balances.balance_use(user=self.user, balance=balance, **values)).data)

    @extend_schema(request=None, responses={202: None})
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, pk: str) -> Response:
        """End the search early, and keep the best that it has found."""
        balances.balance_stop(user=self.user, balance=self.get_object())
        return Response(status=202)

    @extend_schema(parameters=[shapes.AssemblyVersionSerializer])
    def destroy(self, request: Request, pk: str) -> Response:
        balance, values = self.get_object(), self.valid_query(shapes.AssemblyVersionSerializer)
        balances.balance_delete(user=self.user, balance=balance, **values)
        return Response(status=204)


class SequenceRoutes(AssemblyRoutes):
    queryset = DaySequence.objects.prefetch_related(
        Prefetch("line__balances", Balance.objects.filter(in_use=True), "in_use"),
        "line__elements",
        "line__product_models",
        "line__options",
    )
    serializer_class = shapes.DaySequenceSerializer
    filterset_fields = ["line", "day"]

    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw a sequence. Its jobs go back on the order board."""
        sequence_withdraw(user=self.user, sequence=self.get_object())
        return Response(status=204)

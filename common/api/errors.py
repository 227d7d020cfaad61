from typing import Any

from rest_framework.response import Response
from rest_framework.views import exception_handler

from common.methods.errors import Busy, Refused


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refused):
        return Response(
            {"detail": str(error)},
            status=error.status,
            headers={"Retry-After": "10"} if isinstance(error, Busy) else None,
        )
    return exception_handler(error, context)

"""A quick client, for tests that walk hundreds of routes."""

import io
import json
from contextlib import contextmanager
from unittest import mock
from urllib.parse import urlencode

import openpyxl
from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.core.handlers.base import BaseHandler
from django.db import connection, transaction
from django.test import RequestFactory, override_settings

from common.methods.errors import Conflict
from tests import pdf


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Visitor:
    """Goes through all the middleware, but is not looked up by session or token each time."""

    def __init__(self, person):
        self.person = person or AnonymousUser()
        self.handler = BaseHandler()
        # Under test settings it would search the disk for a static file at each request.
        with override_settings(MIDDLEWARE=[name for name in settings.MIDDLEWARE if "whitenoise" not in name]):
            self.handler.load_middleware()

    def send(self, method, url, data=None, stop_at_database=False):
        """The response, with the SQL that it took as `queries`. A refusal has its own status, as it does for htmx."""
        if url.startswith("/api/"):
            body, kind = json.dumps({} if data is None else data), "application/json"
        else:
            body, kind = urlencode(data or {}, doseq=True), "application/x-www-form-urlencoded"
        headers = {} if method == "GET" and not stop_at_database else {"HX-Request": "true"}
        request = RequestFactory().generic(method, url, "" if method == "GET" else body, kind, headers=headers)
        request._dont_enforce_csrf_checks = True
        queries = []

        def record(execute, sql, *rest):
            if stop_at_database and sql.startswith(("SELECT", "INSERT")) and "inventory_location_users" not in sql:
                raise Conflict("The request got as far as the database.")
            queries.append(sql)
            return execute(sql, *rest)

        with (
            mock.patch("django.contrib.auth.middleware.get_user", lambda _: self.person),
            connection.execute_wrapper(record),
        ):
            response = self.handler.get_response(request)
            response.body = b"".join(response) if response.streaming else response.content
        response.queries = queries
        return response

    def get(self, url):
        return self.send("GET", url)


def words_of(response):
    if response.body.startswith(b"PK"):
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(response.body))])
    return pdf.text_of(response.body) if response.body.startswith(b"%PDF") else response.body.decode()

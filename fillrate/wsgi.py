import os
from contextlib import suppress

from django.core.wsgi import get_wsgi_application
from django.db import OperationalError, connection

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fillrate.settings")
application = get_wsgi_application()

from common.selectors.installation import require_known_version  # noqa: E402
from common.services.home import home_prepare  # noqa: E402

home_prepare()
# A database that is down must not keep the server from starting: /healthz reports it.
with suppress(OperationalError):
    require_known_version()
connection.close()

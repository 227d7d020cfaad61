"""Each test process gets its own data folder and database, so that several can run at once."""

import atexit
import os
import shutil
import tempfile

os.environ["FILLRATE_HOME"] = tempfile.mkdtemp(prefix="fillrate-test-")
atexit.register(shutil.rmtree, os.environ["FILLRATE_HOME"], ignore_errors=True)
# Playwright runs an event loop in the test's thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from fillrate.settings import *  # noqa: E402, F403
from fillrate.settings import DATABASES, FILLRATE_HOME, INSTALLED_APPS  # noqa: E402

# A file, not memory: tests of races need real connections.
sqlite = "sqlite" in DATABASES["default"]["ENGINE"]
DATABASES["default"]["TEST"] = {
    "NAME": str(FILLRATE_HOME / "test.sqlite3") if sqlite else f"test_fillrate_{os.getpid()}"
}
DATABASES["default"]["CONN_MAX_AGE"] = 0
(FILLRATE_HOME / "queue").mkdir()
CELERY_TASK_ALWAYS_EAGER = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
# Some tests name a provider.
INSTALLED_APPS.append("allauth.socialaccount.providers.openid_connect")

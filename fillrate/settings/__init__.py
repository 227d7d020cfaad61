"""Settings, all taken from the environment. docs/operations.md lists the variables."""

import gc
from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
from django.utils.functional import SimpleLazyObject

from fillrate.settings.home import data_folder, secret_key
from fillrate.settings.sign_in import providers, proxies

# Plans and imports make millions of short-lived objects; by default the collector would run after every 700.
gc.set_threshold(50_000, 20, 20)
django_stubs_ext.monkeypatch()
env = environ.Env()
PACKAGE = Path(__file__).resolve().parents[1]

DEMO = env.bool("FILLRATE_DEMO", False)
FILLRATE_HOME = data_folder(demo=DEMO)
FILLRATE_BACKUPS = (
    Path(("" if DEMO else env.str("FILLRATE_BACKUPS", "")) or FILLRATE_HOME / "backups").expanduser().resolve()
)
# Made on first use, so that a command which only reads leaves nothing in a mistyped folder.
SECRET_KEY = env.str("FILLRATE_SECRET_KEY", "") or SimpleLazyObject(lambda: secret_key(FILLRATE_HOME))
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *([] if DEMO else env.list("FILLRATE_HOSTS", default=[]))]
TIME_ZONE = env.str("FILLRATE_TIME_ZONE", "UTC")
USE_TZ = True
USE_I18N = False
FORMAT_MODULE_PATH = "fillrate.formats"

INSTALLED_APPS = [
    "fillrate",
    "unfold.apps.BasicAppConfig",
    "unfold.contrib.import_export",
    "unfold.contrib.simple_history",
    # `fillrate.urls` loads the screens.
    "fillrate.apps.MasterDataConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "import_export",
    "rest_framework",
    "simple_history",
    "common",
    "inventory",
    "forecasting",
    "replenishment",
    "manufacturing",
    "assembly",
    "quality",
    "studies",
    "integration",
]
#: What lower apps need of higher ones, which they may not import.
FILLRATE_FROM_ABOVE = {
    "situation": "fillrate.planning.ordering.situation_now",
    "needs": "fillrate.planning.ordering.needs_of",
    "after_receipt": "manufacturing.services.issuing.receipt_uses_parts",
    "celery_task": "fillrate.celery.task_named",
}
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "common.views.middleware.ContentSecurityPolicy",
    "common.views.middleware.Refusals",
    "common.views.waiting.WaitingSaves",
    "allauth.account.middleware.AccountMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "fillrate.urls"
WSGI_APPLICATION = "fillrate.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A checkout keeps the templates beside the packages; a wheel carries them inside this one.
        "DIRS": [PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "common.views.shell.context",
            ],
            # As an installed app it would load PostgreSQL's driver into every command.
            "libraries": {"django_tables2": "django_tables2.templatetags.django_tables2"},
            "builtins": ["common.templatetags.common", "django.templatetags.static"],
        },
    }
]
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
FORM_RENDERER = "common.views.widgets.Renderer"
DJANGO_TABLES2_TEMPLATE = "common/table.html"

# The demo has a button that signs anyone in, so it never opens a real database or broker.
DATABASES: dict[str, dict[str, Any]]
if env.str("DATABASE_URL", "") and not DEMO:
    DATABASES = {"default": env.db("DATABASE_URL") | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": str(FILLRATE_HOME / "fillrate.sqlite3")}}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["NAME"] = str(Path(DATABASES["default"]["NAME"]).absolute())
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        # A save waits for a run that is publishing, rather than fail.
        "timeout": 120,
        # FULL: a commit is on the disk before anyone is told that it is saved.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA fullfsync=ON; "
        "PRAGMA cache_size=-64000; PRAGMA secure_delete=FAST; PRAGMA temp.secure_delete=OFF;",
    }
else:
    # A server that has gone silent is given up after about a minute; a long query on a live one is not.
    limits = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}
    DATABASES["default"]["OPTIONS"] = limits | {"tcp_user_timeout": 60_000} | DATABASES["default"].get("OPTIONS", {})
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# A worklist posts a few fields for each of its lines.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

AUTH_USER_MODEL = "common.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = 0.25
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
# Or a browser that keeps trying an old password would keep its owner out for good.
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "registration/locked.html"
AXES_VERBOSE = False
AXES_CLIENT_IP_CALLABLE = "common.views.addresses.client_address"
FILLRATE_PROXIES = proxies(env)
SOCIALACCOUNT_PROVIDERS = {} if DEMO else providers(env)
if SOCIALACCOUNT_PROVIDERS:
    INSTALLED_APPS.append("allauth.socialaccount.providers.openid_connect")
SOCIALACCOUNT_ADAPTER = "fillrate.views.provider.Adapter"
# The content security policy lets no form lead to another site, so a link starts the sign-in.
SOCIALACCOUNT_LOGIN_ON_GET = True

if env.bool("FILLRATE_HTTPS", False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz($|/)"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

EMAIL_CONFIGURED = bool(env.str("EMAIL_URL", "")) and not DEMO
if EMAIL_CONFIGURED:
    vars().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("FILLRATE_EMAIL_FROM", "fillrate@localhost")

CELERY_BROKER_URL = ("" if DEMO else env.str("CELERY_BROKER_URL", "")) or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {}
SERVER_BROKER = not CELERY_BROKER_URL.startswith("filesystem:")
if not SERVER_BROKER:
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(FILLRATE_HOME / "queue"),
        "data_folder_out": str(FILLRATE_HOME / "queue"),
        "control_folder": str(FILLRATE_HOME / "queue-control"),
        "polling_interval": 0.2,
    }
elif CELERY_BROKER_URL.startswith("amqp"):
    CELERY_BROKER_TRANSPORT_OPTIONS = {"confirm_publish": True, "read_timeout": 10, "write_timeout": 10}
else:
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 5, "socket_timeout": 10, "socket_keepalive": True}
# A page that starts a run does not hang on a broker that is down; the scheduler sends the run later.
CELERY_BROKER_TRANSPORT_OPTIONS |= {"max_retries": 1, "interval_start": 0.2}
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1}
CELERY_TASK_DEFAULT_QUEUE = env.str("FILLRATE_QUEUE", "fillrate")
# Messages are acknowledged as a run starts, so no broker's timeout can cut a long run short or start it twice.
CELERY_TASK_ACKS_LATE = False
CELERY_TASK_ALWAYS_EAGER = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULE = {
    name: {"task": task, "schedule": 30.0, "options": {"expires": 30, "confirm_timeout": 10}}
    for name, task in [("tick", "common.tasks.tick"), ("changes", "fillrate.tasks.plan_changes")]
}
CELERY_BEAT_SCHEDULE_FILENAME = str(FILLRATE_HOME / "scheduler-state")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "common.api.auth.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["common.api.auth.HasRole"],
    "DEFAULT_PARSER_CLASSES": [
        "common.api.parsing.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "common.api.paging.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    # The schema describes the routes; OPTIONS would need a serializer on each.
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "common.api.errors.handle",
    "COERCE_DECIMAL_TO_STRING": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Fillrate",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_PERMISSIONS": ["common.api.auth.HasRole"],
    # Choices stay inline: many apps have a `status` or a `kind`, and shared enum names would collide.
    "POSTPROCESSING_HOOKS": [],
}
UNFOLD = {
    "SITE_TITLE": "Fillrate",
    "SITE_HEADER": "Fillrate master data",
    "SITE_SYMBOL": "inventory_2",
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": "/static/common/logo.svg"}],
    "THEME": "light",
    "COLORS": {
        "primary": {
            "50": "#eef6f6", "100": "#d5eaea", "200": "#aed7d8", "300": "#7bbcbf", "400": "#439a9f",
            "500": "#187f86", "600": "#0e6a72", "700": "#0d565d", "800": "#0f464c", "900": "#103a40",
            "950": "#062429",
        }
    },
}  # fmt: skip
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}

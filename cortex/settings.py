"""Django settings, all taken from the environment; see docs/configuration.md. Importing this writes nothing."""

import secrets
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from cortex.runtime import environment, integrations
from cortex.runtime.home import read_secret_key
from cortex.runtime.postgres import EmbeddedPostgres

# An installed wheel carries the templates and static files inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent
RESOURCES = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

CORTEX_HOME = environment.home()
BASE_URL = environment.base_url()
REDIS_URL = environment.redis_url()
RATE_LIMITS = environment.rate_limits()
WEBHOOK_ALLOW = integrations.webhook_allow_list()
WEBHOOK_TIMEOUT = integrations.webhook_timeout()
METRICS_TOKEN = environment.metrics_token()

# Applications

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "django_htmx",
    "pgtrigger",
    "cortex.events",
    "cortex.accounts",
    "cortex.assets",
    "cortex.discussions",
    "cortex.observations",
    "artifacts",
    "cortex.exchange",
    "cortex.webhooks",
    "cortex.notifications",
    "cortex.web",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "cortex.api",
]

MIDDLEWARE = [
    "cortex.core.request_id.request_id_middleware",
    "cortex.runtime.logs.access_middleware",
    *(["cortex.runtime.metrics.metrics_middleware"] if METRICS_TOKEN else []),
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "cortex.web.middleware.PageMiddleware",
    "cortex.web.middleware.SignInMiddleware",
]

ROOT_URLCONF = "cortex.urls"
WSGI_APPLICATION = "cortex.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "cortex.web.context.installation",
                "cortex.web.context.shell",
            ],
            "builtins": ["cortex.web.templatetags.remembered", "cortex.web.templatetags.pages"],
        },
    },
]

USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"

# Security

DEBUG = False
# Every entry point stores a key before it gets here. The random one serves tools that only read the settings.
SECRET_KEY = environment.secret_key() or read_secret_key(CORTEX_HOME) or secrets.token_urlsafe(48)
AUTH_USER_MODEL = "accounts.Principal"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
ALLOWED_HOSTS = environment.allowed_hosts()
CSRF_FAILURE_VIEW = "cortex.web.typed_text.csrf_failure"
CSRF_TRUSTED_ORIGINS = [BASE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BASE_URL.startswith("https://")
# Cortex itself speaks plain HTTP, so an https address means that a proxy stands in front.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if SESSION_COOKIE_SECURE else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE
SECURE_SSL_HOST = BASE_URL.partition("://")[2]
SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz|metrics)$"]  # Probes and scrapers ask each server, not the proxy.
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if SESSION_COOKIE_SECURE else 0
# HSTS for subdomains and browsers' preload lists bind hosts that aren't Cortex's. That is for the domain's owner.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

# Signing in

AUTHENTICATION_BACKENDS = ["cortex.web.sessions.SignInBackend"]
SESSION_ENGINE = "cortex.web.sessions"
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "start"
ACCOUNT_ADAPTER = "cortex.web.entry.adapter.AccountAdapter"
ACCOUNT_FORMS = {"login": "cortex.web.entry.forms.SignInForm"}
ACCOUNT_USER_MODEL_USERNAME_FIELD = "handle"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_PRESERVE_USERNAME_CASING = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_RATE_LIMITS = {"login": "30/m/ip", "login_failed": "10/m/ip,5/5m/key", "reset_password": "10/m/ip,3/15m/key"}
ALLAUTH_TRUSTED_PROXY_COUNT = environment.proxy_count()

# Single sign-on: its apps bring an HTTP client and cryptography with them, so they load only when it is on.

OIDC_APPS = ["allauth.socialaccount", "allauth.socialaccount.providers.openid_connect"]
OIDC_NAME = ""
SOCIALACCOUNT_ADAPTER = "cortex.web.entry.oidc_adapter.ProviderAdapter"
if _provider := integrations.oidc_provider():
    INSTALLED_APPS += OIDC_APPS
    OIDC_NAME = _provider["name"]
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_provider]}}

# Mail

_smtp = integrations.mail_server()
MAIL_IS_ON = bool(_smtp["host"])
EMAIL_HOST, EMAIL_PORT = _smtp["host"], _smtp["port"]
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _smtp["user"], _smtp["password"]
EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp["scheme"] == "smtp+starttls", _smtp["scheme"] == "smtps"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = integrations.mail_from()

# Database

_database: dict[str, Any] = environment.external_database() or EmbeddedPostgres(CORTEX_HOME).django_settings()
_database.setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
PREPARE_STATEMENTS = environment.prepares_statements()  # Only those of cortex/core/prepared.py.
# A new connection costs many times a simple request, so each thread keeps its own.
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# In the database, so that all workers see the same entries.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cortex_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},  # Culling at Django's 300 would forget sign-in lockouts.
    },
}

# Static files: `cortex serve` collects them, hashed and compressed, and names the folder. Otherwise they are
# served from their sources.

STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCES / "static", ("mermaid", str(distribution("mermaidx").locate_file("mermaidx/assets")))]
STATIC_ROOT = environment.text("CORTEX_COLLECTED_STATIC") or None
WHITENOISE_USE_FINDERS = WHITENOISE_AUTOREFRESH = STATIC_ROOT is None
STORAGES = {
    "default": integrations.file_storage(),
    "staticfiles": {
        "BACKEND": "whitenoise.storage.CompressedManifestStaticFilesStorage"
        if STATIC_ROOT
        else "django.contrib.staticfiles.storage.StaticFilesStorage"
    },
}
MEDIA_ROOT = CORTEX_HOME / "files"
MAX_INLINE_BYTES = environment.mebibytes("CORTEX_MAX_INLINE_MIB", 12)
MAX_UPLOAD_BYTES = environment.mebibytes("CORTEX_MAX_UPLOAD_MIB", 50)
WORKSPACE_QUOTA_BYTES = environment.mebibytes("CORTEX_WORKSPACE_QUOTA_MIB", 10 * 1024)  # 0 means none

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "cortex.api.openapi.OperationSchema",
    "EXCEPTION_HANDLER": "cortex.api.failures.respond_to",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Cortex API",
    "DESCRIPTION": "A team's canon: what is in force, who accepted which text, and on what evidence.",
    "VERSION": "2.0.0",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v2",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_PATCH": False,  # Otherwise a PATCH's required fields are shown as optional.
    "PREPROCESSING_HOOKS": ["cortex.api.openapi.without_slash_twins"],
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

# Jobs

CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # Wait for Redis for as long as it takes.
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 5, "socket_timeout": 30, "socket_keepalive": True}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
# The sweeps. Each also runs once when the scheduler starts; `schedule` is in seconds, or a crontab.
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "clear-expired-sessions": {"task": "cortex.runtime.tasks.clear_expired_sessions", "schedule": 24 * 60 * 60},
    "forget-old-responses": {"task": "cortex.api.tasks.forget_old_responses", "schedule": 60 * 60},
    "render-pending": {"task": "artifacts.tasks.render_pending", "schedule": 5},
    "deliver-webhooks": {"task": "cortex.webhooks.tasks.deliver_webhooks", "schedule": 2},
    "prune-deliveries": {"task": "cortex.webhooks.tasks.prune_deliveries", "schedule": 60 * 60},
    "rerender-html": {"task": "cortex.core.tasks.rerender_html", "schedule": 24 * 60 * 60},
    "dispatch-events": {"task": "cortex.notifications.tasks.dispatch_events", "schedule": 2},
    "send-mail": {"task": "cortex.notifications.tasks.send_mail", "schedule": 2},
    "send-reminders": {"task": "cortex.notifications.tasks.send_reminders", "schedule": 5 * 60},
    "forget-notifications": {"task": "cortex.notifications.tasks.forget_old_notifications", "schedule": 24 * 60 * 60},
    "flag-stale-checks": {"task": "artifacts.tasks.flag_stale_checks", "schedule": 5 * 60},
    "settle-flags": {"task": "artifacts.tasks.settle_flags", "schedule": 60},
    "make-projections": {"task": "cortex.assets.tasks.make_projections", "schedule": 2},
    "repair-files": {"task": "cortex.assets.tasks.repair_files", "schedule": 6 * 60 * 60},
    "discard-released-files": {"task": "cortex.assets.tasks.discard_released_files", "schedule": 5 * 60},
    "forget-expired-uploads": {"task": "cortex.assets.tasks.forget_expired_uploads", "schedule": 60 * 60},
    "run-imports": {"task": "cortex.exchange.tasks.run_imports", "schedule": 2},
    "forget-old-imports": {"task": "cortex.exchange.tasks.forget_old_imports", "schedule": 10 * 60},
    "reindex-outdated": {"task": "artifacts.tasks.reindex_outdated", "schedule": 24 * 60 * 60},
    "index-file-texts": {"task": "artifacts.tasks.index_file_texts", "schedule": 2},
}
CELERY_IMPORTS = ["cortex.core.tasks", "cortex.runtime.tasks"]

# Logging: without DEBUG, Django would only mail its errors.

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"class": "cortex.runtime.logs.TextFormatter"},
        "json": {"class": "cortex.runtime.logs.JsonFormatter"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": environment.log_format()}},
    "root": {"handlers": ["stderr"], "level": environment.log_level()},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "django.request": {"level": "ERROR"},  # A 404 or a refusal is not the operator's problem.
        # Celery gives every sweep three lines at INFO, and some sweeps run every two seconds. DEBUG keeps them.
        **{
            name: {"level": "WARNING"}
            for name in ("celery.beat", "celery.worker.strategy", "celery.app.trace")
            if environment.log_level() == "INFO"
        },
    },
}

"""The real settings, cut off from the developer's own installation. Each test process gets its own data folder."""

import atexit
import os
import shutil
import tempfile

for _name in list(os.environ):
    if _name in {"DATABASE_URL", "REDIS_URL"} or (_name.startswith("CORTEX_") and not _name.startswith("CORTEX_TEST_")):
        del os.environ[_name]

os.environ["CORTEX_HOME"] = tempfile.mkdtemp(prefix="cortex-test-")
atexit.register(shutil.rmtree, os.environ["CORTEX_HOME"], ignore_errors=True)
os.environ["CORTEX_RATE_LIMITS"] = "off"
os.environ["DATABASE_URL"] = os.environ.get("CORTEX_TEST_DATABASE_URL", "")

from cortex.settings import *  # noqa: E402, F403
from cortex.settings import DATABASES, INSTALLED_APPS, OIDC_APPS  # noqa: E402

# Commands that tests start must not reach the external server's own database.
del os.environ["DATABASE_URL"]

DATABASES["default"]["TEST"] = {"NAME": f"test_cortex_{os.getpid()}"}
DATABASES["default"]["CONN_MAX_AGE"] = 0  # A live server's threads would keep the test database open.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
INSTALLED_APPS += OIDC_APPS  # Their tables must exist for a test to turn single sign-on on.

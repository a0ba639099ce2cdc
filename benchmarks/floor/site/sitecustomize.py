"""Cortex always names its own settings. With this folder on the path, its web server has read ours before then."""

import os
import sys

if "cortex.runtime.web" in sys.orig_argv:
    from django.conf import settings

    os.environ["DJANGO_SETTINGS_MODULE"] = "benchmarks.floor.settings"
    settings.ROOT_URLCONF  # noqa: B018 (the first use loads them)

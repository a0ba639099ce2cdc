"""`make schema`."""

import os

import django

from tests.contract.files import Contract

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from cortex.api.public import openapi  # noqa: E402

Contract().rewrite(openapi())

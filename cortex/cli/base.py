"""What commands that use the database share. Django is imported late, so that `cortex --help` stays quick."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

import click

from cortex.core.errors import DomainError
from cortex.runtime.signals import exit_on


@contextmanager
def with_database(*, migrate: bool = True) -> Iterator[None]:
    """Run a command with Django set up and the database running and migrated.

    Write `@with_database()` below click's decorators, and import models and actions inside the function.
    """
    from django.apps import apps

    from cortex.runtime.startup import database

    with one_line_failures():
        if apps.ready:  # The caller has set Django up, so the database is the caller's too.
            yield
            return
        exit_on(signal.SIGTERM, signal.SIGHUP)
        with database(migrate=migrate):
            yield


@contextmanager
def one_line_failures() -> Iterator[None]:
    from django.db import Error as DatabaseError

    try:
        yield
    except DomainError as error:
        raise click.ClickException(error.message) from error
    except DatabaseError as error:
        cause = str(error).strip().partition("\n")[0]
        raise click.ClickException(f"The database failed: {cause}") from error

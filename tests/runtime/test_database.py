from django.core.cache import cache
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from cortex.runtime.schema import unapplied_migrations


def test_the_cache_is_shared_through_the_database(db):
    cache.set("greeting", "hello")
    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM cortex_cache")
        assert cursor.fetchall() == [(":1:greeting",)]


def test_the_quick_look_for_migrations_finds_what_django_would(db):
    assert unapplied_migrations() == set()
    MigrationRecorder(connection).flush()
    assert unapplied_migrations() == set(MigrationLoader(connection).disk_migrations)

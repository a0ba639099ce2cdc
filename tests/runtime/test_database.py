from django.core.cache import cache
from django.db import connection


def test_the_cache_is_shared_through_the_database(db):
    cache.set("greeting", "hello")
    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM cortex_cache")
        assert cursor.fetchall() == [(":1:greeting",)]

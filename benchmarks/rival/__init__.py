"""django-wiki with the same texts, on the same web server and the same PostgreSQL server."""

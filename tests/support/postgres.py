"""A schema of its own on a PostgreSQL server, dropped afterwards."""

import uuid
from contextlib import contextmanager


@contextmanager
def scratch_schema(url):
    import psycopg

    schema = f"quakebook_test_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute(f"CREATE SCHEMA {schema}")
        try:
            yield f"{url}{'&' if '?' in url else '?'}options=-csearch_path%3D{schema}"
        finally:
            admin.execute(f"DROP SCHEMA {schema} CASCADE")

from contextlib import contextmanager


@contextmanager
def set_up(reader):
    reader.environment["ADMIN_KEY"] = reader.environment["CORTEX_TOKEN"]
    yield
    assert '"dry_run":false' in reader.output

from contextlib import contextmanager


@contextmanager
def set_up(reader):
    yield
    assert "The archive matches its manifest" in reader.output

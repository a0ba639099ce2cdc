from contextlib import contextmanager


@contextmanager
def set_up(reader):
    yield
    artifact = reader.api("GET", f"/artifacts/{reader.environment['ARTIFACT_ID']}?version=accepted")
    assert (
        reader.names["sha256_of"](artifact["title"], artifact["summary_md"], artifact["body_md"]) == artifact["sha256"]
    )

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from cortex.core.capped import CappedError, Caps, Failure, run_bytes, run_json

SAMPLES = "tests.core.capped_samples:"


def test_each_thread_gets_its_own_answer():
    inputs = [b"\xff" + bytes([letter]) * 200_000 for letter in b"abcd"]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda data: run_bytes(SAMPLES + "shout", data), inputs)) == [x.upper() for x in inputs]


def test_the_child_inherits_no_environment(monkeypatch):
    monkeypatch.setenv("DATABASE_PASSWORD", "hidden")
    assert set(run_json(SAMPLES + "environment", None)) <= {"LC_CTYPE"}


@pytest.mark.parametrize(
    ("function", "caps", "failure", "detail"),
    [
        ("spin", Caps(cpu_seconds=1), Failure.CPU, ""),
        ("sleep", Caps(seconds=0.3), Failure.TIME, ""),
        ("hoard", Caps(), Failure.MEMORY, ""),
        ("flood", Caps(output_bytes=1000), Failure.OUTPUT, ""),
        ("complain", Caps(), Failure.RAISED, "ValueError"),
        ("crash", Caps(), Failure.DIED, "signal 6"),
        ("use_django", Caps(), Failure.RAISED, "ModuleNotFoundError"),
    ],
)
def test_each_way_of_failing_is_named_without_quoting_the_input(function, caps, failure, detail):
    with pytest.raises(CappedError) as caught:
        run_bytes(SAMPLES + function, b"private", caps)
    assert (caught.value.failure, caught.value.detail) == (failure, detail)
    assert "private" not in str(caught.value)


def test_a_child_that_cannot_start_may_be_tried_again(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    with pytest.raises(CappedError, match="could not be started") as caught:
        run_bytes(SAMPLES + "shout", b"")
    assert caught.value.may_pass


def test_what_the_child_started_ends_with_it(tmp_path):
    run_json(SAMPLES + "leave_a_process", str(tmp_path / "pid"))
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(int((tmp_path / "pid").read_text()))
        assert any(psutil.wait_procs([process], 0.1)[0] or process.status() == "zombie" for _ in range(50))

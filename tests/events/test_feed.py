import threading

import pytest
from django.db import OperationalError, connection, transaction

from cortex.events.feed import consume
from cortex.events.log import record


def happen(type):
    record(type, actor_id="principal_1", subject_id="artifact_1")


def read(name="test"):
    seen = []
    consume(name, lambda event: seen.append(event.type))
    return seen


def test_each_reader_gets_each_event_once_and_in_order(db):
    happen("first"), happen("second")
    assert [read(), read(), read("other")] == [["first", "second"], [], ["first", "second"]]


@pytest.mark.django_db(transaction=True)
def test_an_event_that_commits_late_is_not_skipped():
    written, may_commit = threading.Event(), threading.Event()

    def slow():
        with transaction.atomic():
            happen("slow")
            written.set()
            may_commit.wait(30)
        connection.close()

    thread = threading.Thread(target=slow)
    thread.start()
    written.wait(30)
    happen("quick")
    first = read()
    may_commit.set()
    thread.join()
    assert (first, read()) == (["quick"], ["slow"])


def test_an_outage_is_retried_and_a_fault_is_passed(db, caplog):
    def fail(error):
        def handle(event):
            raise error

        return handle

    happen("first")
    with pytest.raises(OperationalError):
        consume("test", fail(OperationalError()))
    assert consume("test", fail(KeyError())) == 1
    assert "went on" in caplog.text
    assert read() == []

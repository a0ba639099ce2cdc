import gc
import tracemalloc
from contextlib import closing
from datetime import timedelta

import pytest
import time_machine
from django.db import OperationalError, close_old_connections, connection
from django.utils import timezone

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership
from cortex.accounts.prepared import prepared_for
from cortex.api.shapes.artifacts import detail, detail_rows
from cortex.core.prepared import Clock, prepared


@prepared_for
def visible_ids(actor):
    return Artifact.objects.visible_to(actor).order_by("id").values_list("id", flat=True)


@prepared_for
def own_ids(actor):
    return Artifact.objects.filter(owner_id=actor.id).values_list("id", flat=True)


@prepared
def titled(prefix, *, title):
    return Artifact.objects.filter(title__startswith=prefix, title=title).values_list("id", "number")


def test_it_gives_what_the_queryset_gives(team):
    ids = [team.artifact(status, tags=["queues"]).id for status in ("draft", "accepted")]

    def build(actor, *, ids):
        return detail_rows(actor).filter(id__in=ids).order_by("id")

    expected = [detail(team.member, row) for row in build(team.member, ids=ids)]
    assert [detail(team.member, row) for row in prepared_for(build)(team.member, ids=ids)] == expected
    assert len(expected) == 2


def test_it_is_built_once_and_reads_afresh(team):
    built = []

    @prepared
    def title_of(*, id):
        built.append(id)
        return Artifact.objects.filter(id=id).values_list("title", flat=True)

    artifact = team.artifact(title="Before the change")
    assert title_of(id=artifact.id) == title_of(id=artifact.id) == ["Before the change"]
    Artifact.objects.update(title="After the change")
    assert title_of(id=artifact.id) == ["After the change"]
    assert len(built) == 1
    with connection.cursor() as cursor:
        cursor.execute("""SELECT FROM pg_prepared_statements WHERE statement LIKE '%%"title" AS "title" FROM%%'""")
        assert cursor.rowcount == 1


def test_the_text_of_other_queries_is_not_kept(team):
    visible_ids(team.member)
    tracemalloc.start()
    try:
        for letter in "abcdefghij":
            Artifact.objects.filter(title=letter * 1_000_000).exists()
        gc.collect()
        assert tracemalloc.get_traced_memory()[0] < 3_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("text", ["100% of %s and %(title)s", "it's a \\ $1 -- test"])
def test_text_stays_text_as_a_constant_and_as_a_value(team, text):
    artifact = team.artifact(title=text)
    assert titled(text[:12], title=text) == [(artifact.id, artifact.number)]
    assert titled(text[:12], title="' OR ''='") == []


def test_a_change_of_rights_counts_at_once(team):
    normal, sensitive = team.artifact(), team.artifact(by=team.cleared, sensitivity="sensitive")
    membership = Membership.objects.filter(principal_id=team.cleared.id)
    assert visible_ids(team.cleared) == [normal.id, sensitive.id]
    membership.update(has_clearance=False)
    assert visible_ids(Actor.of(team.cleared.principal)) == [normal.id]
    membership.delete()
    assert visible_ids(Actor.of(team.cleared.principal)) == []


def test_people_with_the_same_rights_get_their_own_rows(team):
    artifact = team.artifact(by=team.owner)
    assert team.owner.rights == team.member.rights
    assert (own_ids(team.owner), own_ids(team.member)) == ([artifact.id], [])


def test_the_clock_is_read_at_each_run_and_a_fixed_time_is_refused(team):
    team.artifact()
    older_than_a_day = prepared(lambda: Artifact.objects.filter(created_at__lt=Clock() - timedelta(days=1)))
    assert older_than_a_day() == []
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        assert len(older_than_a_day()) == 1
    with pytest.raises(TypeError, match="Clock"):
        prepared(lambda: Artifact.objects.filter(created_at__lt=timezone.now()))()


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    "read",
    [lambda shape: list(Artifact.objects.all()), lambda shape: titled(shape, title="None has this")],
    ids=["Django's own", "prepared"],
)
def test_a_lost_connection_fails_the_request_in_hand_and_no_later_one(read, monkeypatch):
    def lose_connection():
        for _ in range(3):  # Enough for PostgreSQL to hold a plan, which goes with the connection.
            assert read("known") == []
        with closing(connection.copy()) as other, other.cursor() as cursor:
            cursor.execute("SELECT pg_terminate_backend(%s, 30000)", [connection.connection.info.backend_pid])

    monkeypatch.setitem(connection.settings_dict, "CONN_MAX_AGE", 600)
    connection.close()
    lose_connection()
    for shape in ("known", "first compiled after the failure"):
        with pytest.raises(OperationalError):
            read(shape)
    close_old_connections()  # As between requests.

    lose_connection()
    close_old_connections()
    assert read("first compiled before the loss is noticed") == []
    connection.close()

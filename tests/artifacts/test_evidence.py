import pytest

from artifacts.actions.accept import accept
from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import add_evidence, remove_evidence
from artifacts.references import Reference
from artifacts.selectors import evidence_of
from tests.refusals import refused
from tests.team import LINK


def urls(count):
    return [Reference("url", f"https://example.com/{n}") for n in range(count)]


def test_accepting_without_evidence_is_refused(team):
    with refused("BIZ_ARTIFACT_REQUIRES_EVIDENCE"):
        team.artifact("accepted", evidence_links=[])


@pytest.mark.parametrize("whose", ["its own", "another artifact's"])
def test_a_review_thread_counts_only_once_it_has_a_comment(team, whose):
    artifact = team.artifact("proposed", evidence_links=[])
    thread_id = artifact.thread_id if whose == "its own" else team.artifact().thread_id
    add_evidence(actor=team.owner, artifact_id=artifact.id, evidence_links=[Reference("thread", thread_id)])
    with refused("BIZ_ARTIFACT_REQUIRES_EVIDENCE"):
        accept(actor=team.steward, artifact_id=artifact.id)
    team.comment(thread_id)
    assert accept(actor=team.steward, artifact_id=artifact.id).status == "accepted"


def test_a_discussion_counts_without_comments(team):
    assert team.artifact("accepted", evidence_links=[Reference("thread", team.thread().id)]).status == "accepted"


def test_an_accepted_artifact_may_swap_its_last_link_but_not_lose_it(team):
    artifact = team.artifact("accepted")
    with refused("BIZ_ARTIFACT_REQUIRES_EVIDENCE"):
        update_artifact(actor=team.owner, artifact_id=artifact.id, evidence_links=[])
    with refused("BIZ_ARTIFACT_REQUIRES_EVIDENCE"):
        remove_evidence(actor=team.owner, artifact_id=artifact.id, link_id=artifact.evidence.get().id)
    update_artifact(actor=team.owner, artifact_id=artifact.id, evidence_links=urls(1))
    assert [link.ref for link in artifact.evidence.current()] == ["https://example.com/0"]
    assert artifact.evidence.get(ref=LINK.ref).removed_by_id == team.owner.id


def test_each_type_resolves_to_its_title(team):
    thread = team.thread()
    targets = [thread, team.comment(thread.id), team.observation(), team.artifact(title="An earlier decision")]
    artifact = team.artifact(evidence_links=[Reference.parse(target.id) for target in targets])
    assert [(item.link.type, item.title) for item in evidence_of(team.reader, artifact)] == [
        ("thread", "Why is billing slow?"),
        ("comment", "Comment on Why is billing slow?"),
        ("observation", "Load test"),
        ("artifact", "An earlier decision"),
    ]


def test_a_repeated_link_is_not_added_again(team):
    added = add_evidence(actor=team.member, artifact_id=team.artifact().id, evidence_links=[LINK, *urls(1), *urls(1)])
    assert [link.ref for link in added] == ["https://example.com/0"]


def test_one_bad_reference_refuses_the_whole_request(team):
    artifact = team.artifact()
    for reference, code, field in [
        (Reference("url", "javascript:alert(1)"), "VALIDATION_ERROR", "ref"),
        (Reference("url", "ftp://example.com/a"), "VALIDATION_ERROR", "ref"),
        (Reference("url", "https://"), "VALIDATION_ERROR", "ref"),
        (Reference("url", "https://example.com", "n" * 201), "VALIDATION_ERROR", "note"),
        (Reference("rumour", "x"), "VALIDATION_ERROR", "type"),
        (Reference("thread", team.observation().id), "REF_INVALID_REFERENCE", "ref"),
        (Reference("artifact", artifact.id), "REF_SELF_REFERENCE", "ref"),
    ]:
        with refused(code, f"evidence_links[1].{field}"):
            add_evidence(actor=team.owner, artifact_id=artifact.id, evidence_links=[*urls(1), reference])
    assert artifact.evidence.count() == 1


def test_links_come_one_to_twenty_at_a_time_and_stop_at_two_hundred(team):
    id = team.artifact().id
    for count in (0, 21):
        with refused("VALIDATION_ERROR", "evidence_links"):
            add_evidence(actor=team.owner, artifact_id=id, evidence_links=urls(count))
    assert len(add_evidence(actor=team.owner, artifact_id=id, evidence_links=urls(20))) == 20
    assert update_artifact(actor=team.owner, artifact_id=id, evidence_links=urls(200)).evidence.current().count() == 200
    with refused("VALIDATION_ERROR", "evidence_links"):
        add_evidence(actor=team.owner, artifact_id=id, evidence_links=[LINK])

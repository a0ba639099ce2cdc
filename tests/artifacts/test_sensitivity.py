from artifacts.actions import moves
from artifacts.actions.curate import reassign
from artifacts.actions.edit import update_artifact
from artifacts.actions.verify import verify
from artifacts.actions.vote import vote
from artifacts.filters import ArtifactFilters
from artifacts.history import history_of
from artifacts.models import Artifact
from artifacts.references import Reference
from artifacts.selectors import citing_artifacts, evidence_of, with_stats
from cortex.discussions.models import Comment, Thread
from cortex.events.models import Event
from cortex.observations.models import Observation
from tests.refusals import refused
from tests.team import BODY, LINK

CLEARANCE = "AUTHZ_SENSITIVITY_CLEARANCE"


def test_without_clearance_an_artifact_is_refused_by_id_and_absent_elsewhere(team):
    secret = team.artifact("accepted", sensitivity="sensitive", tags=["merger"])
    with refused(CLEARANCE):
        Artifact.objects.fetch(team.steward, secret.id)
    with refused(CLEARANCE):
        vote(actor=team.steward, artifact_id=secret.id, value=1)
    with refused("RESOURCE_NOT_FOUND"):
        Artifact.objects.fetch(team.outsider, secret.id)
    with refused("REF_INVALID_REFERENCE"):
        team.artifact(evidence_links=[Reference("artifact", secret.id)])
    for query in ({}, {"q": "queue"}, {"tag": "merger"}, {"sensitivity": "sensitive"}):
        people = (team.steward, team.cleared, team.admin)
        assert [ArtifactFilters(query, actor=actor).page().total_count for actor in people] == [0, 1, 1]


def test_only_someone_with_clearance_makes_or_owns_a_sensitive_artifact(team):
    with refused(CLEARANCE):
        team.artifact(by=team.owner, sensitivity="sensitive")
    with refused(CLEARANCE):
        team.artifact(sensitivity="sensitive", owner_id=team.owner.id)
    for actor in (team.owner, team.admin):
        with refused(CLEARANCE):
            update_artifact(actor=actor, artifact_id=team.artifact().id, sensitivity="sensitive")
    with refused(CLEARANCE):
        reassign(actor=team.admin, artifact_id=team.artifact(sensitivity="sensitive").id, owner_id=team.owner.id)


def test_sensitivity_passes_down_in_both_directions(team):
    artifact = team.artifact(by=team.cleared)
    team.comment(artifact.thread_id)
    team.observation(artifact_id=artifact.id)

    def seen():
        return [model.objects.visible_to(team.steward).count() for model in (Artifact, Thread, Comment, Observation)]

    update_artifact(actor=team.cleared, artifact_id=artifact.id, sensitivity="sensitive")
    team.comment(artifact.thread_id, by=team.cleared)
    assert seen() == [0, 0, 0, 0]
    update_artifact(actor=team.cleared, artifact_id=artifact.id, sensitivity="normal")
    assert seen() == [1, 1, 2, 1]


def test_a_link_to_something_sensitive_shows_only_restricted_and_survives_an_edit(team):
    secret = team.artifact(sensitivity="sensitive", title="Buy our competitor")
    links = [Reference("artifact", secret.id, "The competitor")]
    artifact = team.artifact(by=team.cleared, owner_id=team.owner.id, evidence_links=links)

    assert [(item.title, item.note) for item in evidence_of(team.owner, artifact)] == [("restricted", "")]
    assert [entry.note for entry in history_of(team.owner, artifact)] == ["", ""]
    update_artifact(actor=team.owner, artifact_id=artifact.id, evidence_links=[])
    assert [(item.title, item.note) for item in evidence_of(team.cleared, artifact)] == [
        ("Buy our competitor", "The competitor")
    ]


def test_a_sensitive_citation_is_neither_listed_nor_counted_without_clearance(team):
    target = team.artifact()
    team.artifact(sensitivity="sensitive", evidence_links=[Reference("artifact", target.id)])
    for actor, count in [(team.steward, 0), (team.cleared, 1)]:
        assert citing_artifacts(actor, target.id).count() == count
        assert with_stats(Artifact.objects.all(), actor).get(id=target.id).citation_count == count


def test_events_hold_no_text(team):
    link = Reference("url", "https://example.com/zebra", "zebra")
    text = {"title": "The zebra decision", "summary_md": "A zebra summary", "tags": ["zebra"]}
    artifact = team.artifact("accepted", evidence_links=[link], **text)
    update_artifact(actor=team.owner, artifact_id=artifact.id, body_md=BODY + "zebra", version_note="zebra")
    verify(actor=team.member, artifact_id=artifact.id, status="verified", evidence_link=LINK.ref, notes="zebra")
    moves.deprecate(actor=team.steward, artifact_id=artifact.id, reason="zebra")
    team.comment(team.thread(title="About the zebra", body_md="A zebra question").id, body_md="zebra")
    team.observation(metadata={"zebra": 1}, **text)

    assert list(Event.objects.order_by("id").values_list("type", flat=True)) == [
        "artifact.created",
        "artifact.accepted",
        "artifact.updated",
        "artifact.revision_suggested",
        "artifact.verified",
        "artifact.deprecated",
        "thread.created",
        "comment.created",
        "observation.created",
    ]
    assert "zebra" not in str(list(Event.objects.values()))

import pytest

from artifacts.actions.accept import accept
from artifacts.actions.delete import delete_draft
from artifacts.actions.edit import update_artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Workspace
from cortex.notifications.dispatch import dispatch_events
from cortex.notifications.inbox import inbox_of, unread_count
from cortex.notifications.models import Notification
from cortex.notifications.reminders import send_reminders
from cortex.notifications.watching import set_watching
from cortex.notifications.wording import put_in_words
from cortex.onboarding.actions import add_samples, remove_samples

ADR = "ADR-0001 Queue orders before billing"


def test_a_proposal_reaches_the_named_stewards_or_else_all(team, heard):
    steward, admin, agent = team.steward, team.admin, team.agent
    team.artifact("proposed")
    assert heard(steward) == heard(admin) == [f"Owner proposed {ADR}"]
    assert heard(agent) == heard(team.owner) == []
    team.subcortex.stewards.add(steward.principal)
    team.artifact("proposed")
    assert (len(heard(steward)), heard(admin)) == (1, [])
    team.artifact("proposed", sensitivity="sensitive")  # Which its one steward can't read.
    assert (heard(steward), len(heard(admin))) == ([], 1)


def test_a_decision_reaches_those_who_watch(team, heard):
    artifact = team.artifact("proposed")
    team.comment(artifact.thread_id, by=team.contributor)
    team.comment(artifact.thread_id, by=team.member)
    set_watching(actor=team.member, thread_id=artifact.thread_id, watching=False)
    assert heard(team.owner) == [f"Contributor commented on {ADR}", f"Member commented on {ADR}"]
    heard(team.contributor)
    set_watching(actor=team.reader, thread_id=artifact.thread_id, watching=True)
    accept(actor=team.steward, artifact_id=artifact.id)
    assert heard(team.owner) == heard(team.contributor) == heard(team.reader) == [f"Steward accepted {ADR}"]
    assert heard(team.member) == heard(team.steward) == []


def test_one_comment_tells_a_person_once_in_the_most_personal_way(team, heard):
    thread = team.thread(by=team.member, title="Slow bills")
    question = team.comment(thread.id, by=team.member)
    team.comment(thread.id, parent_id=question.id)
    team.comment(thread.id, parent_id=question.id, body_md="@member and @contributor")
    assert heard(team.member) == ["Contributor replied to you on Slow bills", "Contributor mentioned you on Slow bills"]
    assert heard(team.contributor) == []


def test_a_flag_tells_the_owner_of_the_replacement(team):
    artifact, old, new = (team.artifact("accepted") for _ in range(3))
    team.steward.record("artifact.flagged", artifact, code="cites_retired", cause_id=old.id, replacement_id=new.id)
    dispatch_events()
    (told,) = put_in_words(team.owner, list(inbox_of(team.owner).filter(kind="attention"))).values()
    assert [(link.note, link.artifact_id) for link in told.links] == [("Relies on", old.id), ("Replacement", new.id)]


def test_a_new_owner_is_told_unless_by_an_import(team, heard):
    artifact = team.artifact()
    team.steward.record("artifact.reassigned", artifact, owner_id=team.member.id, imported=True)
    team.steward.record("artifact.reassigned", artifact, owner_id=team.member.id)
    assert heard(team.member) == [f"Steward made you the owner of {ADR}"]


@pytest.mark.parametrize("loss", ["clearance", "membership"])
def test_lost_access_takes_the_notification_and_its_count_away(team, heard, loss):
    artifact = team.artifact(by=team.cleared)
    team.comment(artifact.thread_id, by=team.cleared, body_md=f"@{team.member.principal.handle}")
    dispatch_events()
    assert unread_count(team.member) == 1
    if loss == "clearance":
        update_artifact(actor=team.cleared, artifact_id=artifact.id, sensitivity="sensitive")
    else:
        Membership.objects.filter(principal_id=team.member.id).delete()
    assert (unread_count(Actor.of(team.member.principal)), heard(team.member)) == (0, [])


def test_a_deleted_draft_takes_its_notifications_along(team, heard):
    draft = team.artifact()
    team.comment(draft.thread_id)
    set_watching(actor=team.reader, thread_id=draft.thread_id, watching=True)
    assert len(heard(team.owner)) == 1
    team.comment(draft.thread_id)
    delete_draft(actor=team.owner, artifact_id=draft.id)
    dispatch_events()
    assert not Notification.objects.exists()


def test_the_samples_tell_nobody_and_can_be_removed(team):
    samples = add_samples(actor=team.admin)
    dispatch_events()
    assert (send_reminders(), Notification.objects.count()) == (0, 0)
    remove_samples(actor=Actor.of(team.admin.principal), workspace_id=samples.id)
    assert not Workspace.objects.filter(is_sample=True).exists()

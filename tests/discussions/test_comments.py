from artifacts.actions.comments import set_resolved
from cortex.discussions.actions.comments import edit_comment
from cortex.discussions.selectors import unresolved_comments
from cortex.events.models import Event
from tests.refusals import refused


def test_commenting_needs_tier_one_in_the_threads_workspace(team):
    id = team.thread().id
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        team.comment(id, by=team.reader)
    with refused("RESOURCE_NOT_FOUND"):
        team.comment(id, by=team.outsider)
    assert team.comment(id, body_md="**Yes**<script>x()</script>").body_html.count("<script") == 0


def test_a_comment_is_not_blank_and_at_most_twenty_thousand_characters(team):
    id = team.thread().id
    assert len(team.comment(id, body_md="x" * 20_000).body_md) == 20_000
    for body in (" \n", "x" * 20_001):
        with refused("VALIDATION_ERROR", "body_md"):
            team.comment(id, body_md=body)


def test_a_reply_stays_in_its_parents_thread(team):
    parent = team.comment(team.thread().id)
    assert team.comment(parent.thread_id, parent_id=parent.id).parent == parent
    with refused("REF_INVALID_REFERENCE", "parent_id"):
        team.comment(team.thread().id, parent_id=parent.id)


def test_only_its_author_edits_a_comment_and_the_earlier_text_is_kept(team):
    id = team.comment(team.thread().id, body_md="Before").id
    with refused("AUTHZ_FORBIDDEN"):
        edit_comment(actor=team.admin, comment_id=id, body_md="After")
    comment = edit_comment(actor=team.contributor, comment_id=id, body_md="*After*")
    assert comment.body_html.strip() == "<p><em>After</em></p>"
    assert [edit.body_md for edit in comment.edits.all()] == ["Before"]


def test_replies_nest_at_most_five_deep(team):
    comment = team.comment(team.thread().id)
    for _ in range(5):
        comment = team.comment(comment.thread_id, parent_id=comment.id)
    with refused("VALIDATION_ERROR", "parent_id"):
        team.comment(comment.thread_id, parent_id=comment.id)


def test_code_links_and_mail_addresses_mention_nobody(team):
    handle = team.steward.principal.handle
    body = f"`@{handle}` bob@{handle} [@{handle}](/x) a/@{handle} @{handle}s @{handle}@x.org\n\n    @{handle}"
    comment = team.comment(team.thread().id, body_md=body)
    assert (comment.mentions, "mention" in comment.body_html) == ({}, False)


def test_events_name_those_newly_mentioned_who_can_see_the_thread(team):
    thread = team.thread(by=team.cleared, sensitivity="sensitive")
    body = f"Ask @Admin. Not @{team.steward.principal.handle} or @{team.outsider.principal.handle}"
    admin = team.admin
    comment = team.comment(thread.id, by=team.cleared, body_md=body)
    assert comment.body_html.count("mention") == comment.body_html.count('<span class="mention">@Admin</span>') == 1
    edit_comment(actor=team.cleared, comment_id=comment.id, body_md=body + " 请问@cleared")
    events = {event.type: event.data["mentioned_ids"] for event in Event.objects.filter(subject_id=comment.id)}
    assert events == {"comment.created": [admin.id], "comment.edited": [team.cleared.id]}


def test_its_author_the_owner_or_a_steward_resolves_a_conversation(team):
    comment = team.comment(team.artifact().thread_id)
    reply = team.comment(comment.thread_id, parent_id=comment.id)
    for actor in (team.member, team.agent):
        with refused("AUTHZ_FORBIDDEN"):
            set_resolved(actor=actor, comment_id=comment.id, resolved=True)
    with refused("CONFLICT_STATE_TRANSITION"):
        set_resolved(actor=team.steward, comment_id=reply.id, resolved=True)
    for actor in (team.contributor, team.owner, team.steward):
        assert list(unresolved_comments(actor, comment.thread_id)) == [comment]
        assert set_resolved(actor=actor, comment_id=comment.id, resolved=True).resolved_by_id == actor.id
        assert not unresolved_comments(actor, comment.thread_id)
        set_resolved(actor=actor, comment_id=comment.id, resolved=False)
    assert Event.objects.filter(type__in=["comment.resolved", "comment.reopened"]).count() == 6

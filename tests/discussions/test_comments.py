from cortex.discussions.actions.comments import edit_comment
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

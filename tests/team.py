from functools import cached_property

from artifacts.actions import moves
from artifacts.actions.accept import accept
from artifacts.actions.create import create_artifact
from artifacts.actions.revisions import suggest_revision
from artifacts.actions.supersede import supersede
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.accounts.actions.api_keys import create_api_key
from cortex.accounts.actor import ALL_SCOPES, Actor
from cortex.accounts.models import Membership, Principal, Subcortex, Tier, Workspace
from cortex.discussions.actions.comments import add_comment
from cortex.discussions.actions.threads import create_thread
from cortex.observations.actions import create_observation

BODY = "## Context\n\nOrders arrive faster than we can bill them.\n\n## Decision\n\nPut a queue between the two.\n"
LINK = Reference("url", "https://example.com/load-test", "Load test")


class Team:
    """People are made on first use. `owner` and `member` are both T2; `owner` writes the artifacts."""

    def __init__(self, slug="acme"):
        self.workspace = Workspace.objects.create(slug=slug, name=slug.title())
        self.subcortex = Subcortex.objects.create(workspace=self.workspace, slug="general", name="General")

    reader = cached_property(lambda self: self.person("reader", Tier.READER))
    contributor = cached_property(lambda self: self.person("contributor", Tier.CONTRIBUTOR))
    member = cached_property(lambda self: self.person("member", Tier.MEMBER))
    owner = cached_property(lambda self: self.person("owner", Tier.MEMBER))
    cleared = cached_property(lambda self: self.person("cleared", Tier.MEMBER, has_clearance=True))
    steward = cached_property(lambda self: self.person("steward", Tier.STEWARD))
    admin = cached_property(lambda self: self.person("admin", Tier.ADMIN))
    agent = cached_property(lambda self: self.person("agent", Tier.ADMIN, kind="agent"))
    other_team = cached_property(lambda self: Team(f"not-{self.workspace.slug}"))
    outsider = cached_property(lambda self: self.other_team.admin)

    def person(self, name, tier, *, has_clearance=False, kind="human"):
        handle = name if self.workspace.slug == "acme" else f"{self.workspace.slug}-{name}"
        principal = Principal.objects.create(handle=handle, display_name=name.title(), kind=kind, password="!")
        Membership.objects.create(workspace=self.workspace, principal=principal, tier=tier, has_clearance=has_clearance)
        return Actor.of(principal)

    def key(self, actor, scopes=ALL_SCOPES):
        return create_api_key(actor=actor, name="Test", scopes=sorted(scopes)).secret

    def artifact(self, state="draft", *, by=None, **fields):
        """`state` is a status, or "revised" for accepted with a revision that `member` suggested."""
        fields = {
            "type": "adr",
            "title": "Queue orders before billing",
            "body_md": BODY,
            "evidence_links": [LINK],
            "subcortex_id": self.subcortex.id,
            **fields,
        }
        author = by or (self.cleared if fields.get("sensitivity") == "sensitive" else self.owner)
        status = "draft" if state == "draft" else "proposed"
        id = create_artifact(actor=author, workspace_id=self.workspace.id, status=status, **fields).id
        if state not in ("draft", "proposed"):
            steward = self.admin if fields.get("sensitivity") == "sensitive" else self.steward
            accept(actor=steward, artifact_id=id)
            if "review_by_date" in fields:  # Acceptance replaces a date that has passed.
                Artifact.objects.filter(id=id).update(review_by_date=fields["review_by_date"])
            if state == "revised":
                suggest_revision(actor=self.member, artifact_id=id, body_md=BODY + "\nRetry three times.\n")
            elif state == "deprecated":
                moves.deprecate(actor=steward, artifact_id=id)
            elif state == "superseded":
                successor = self.artifact("accepted", title="Stream orders to billing")
                supersede(actor=steward, artifact_id=id, successor_id=successor.id)
        return Artifact.objects.get(id=id)

    def thread(self, *, by=None, **fields):
        fields = {"title": "Why is billing slow?", "body_md": "It takes minutes at noon.", **fields}
        return create_thread(actor=by or self.member, subcortex_id=self.subcortex.id, **fields)

    def comment(self, thread_id, *, by=None, body_md="The database is the bottleneck.", **fields):
        return add_comment(actor=by or self.contributor, thread_id=thread_id, body_md=body_md, **fields)

    def observation(self, *, by=None, **fields):
        fields = {"type": "test_result", "title": "Load test", "summary_md": "900 orders a second.", **fields}
        return create_observation(actor=by or self.contributor, workspace_id=self.workspace.id, **fields)

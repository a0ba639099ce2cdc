"""A workspace with one of everything, for the tests that walk all routes."""

from datetime import date

from django.core.files.base import ContentFile

from artifacts.actions.accept import accept
from artifacts.actions.attach import attach
from artifacts.actions.checks import report_check
from artifacts.actions.comments import post_comment
from artifacts.actions.curate import set_pinned
from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import add_evidence
from artifacts.actions.redact import redact
from artifacts.actions.supersede import supersede
from artifacts.actions.verify import verify
from artifacts.actions.vote import vote
from artifacts.models import Artifact
from artifacts.references import Reference
from artifacts.tasks import render_pending
from cortex.accounts.actions.api_keys import create_api_key
from cortex.accounts.actions.invitations import invite
from cortex.accounts.actions.passwords import issue_password_link
from cortex.assets.actions.uploads import start_upload
from cortex.assets.description import Description
from cortex.discussions.actions.comments import edit_comment
from cortex.exchange.jobs.actions import start_import
from cortex.exchange.tasks import run_imports
from cortex.notifications.dispatch import dispatch_events
from cortex.notifications.inbox import inbox_of
from cortex.notifications.preferences import unsubscribe_token
from cortex.notifications.reminders import send_reminders
from cortex.webhooks.actions import create_webhook, ping
from tests.artifacts.files.uses import read_files
from tests.assets.files import upload
from tests.team import BODY


class World:
    """`word` goes into every text of one artifact, thread, observation and file, which have the given sensitivity.

    Ordinary artifacts surround them: one that they replace, one that replaces them, and some that cite or are cited.
    """

    def __init__(self, team, word, sensitivity="normal"):
        self.team = team
        author, admin = team.cleared, team.admin
        marked = {"by": author, "sensitivity": sensitivity, "tags": [word], "title": f"Queue orders {word}"}
        text = f"{BODY}\n## About {word}\n\nThe quick {word} wins.\n\n```mermaid\ngraph LR\nA --> B\n```\n"

        self.asset = upload(team, f"The quick {word} wins.".encode(), f"{word}.txt", by=author, sensitivity=sensitivity)
        text += f"\n[The notes]({self.asset.current_version.get_absolute_url()})\n"
        self.thread = team.thread(**marked, body_md=text)
        self.observation = team.observation(**marked, summary_md=text, metadata={word: word}, asset_ids=[self.asset.id])
        self.replaced = team.artifact("accepted")
        self.cited = team.artifact("accepted", review_by_date=date(2020, 1, 1))
        written = {**marked, "body_md": text, "summary_md": word, "review_by_date": date(2020, 1, 1)}
        links = [Reference("artifact", self.cited.id, word), Reference("thread", self.thread.id, word)]
        self.artifact = team.artifact("proposed", **written, supersedes_id=self.replaced.id, evidence_links=links)
        id = self.artifact.id
        self.comment = post_comment(
            actor=author, thread_id=self.artifact.thread_id, body_md=f"@steward {word}", quote="The quick"
        )
        edit_comment(actor=author, comment_id=self.comment.id, body_md=f"@steward, see {word}")
        vote(actor=author, artifact_id=id, value=1)
        accept(actor=admin, artifact_id=id, notes=word)
        set_pinned(actor=admin, artifact_id=id, is_pinned=True)
        verify(actor=author, artifact_id=id, status="incorrect", evidence_link=self.observation.id, notes=word)
        update_artifact(actor=author, artifact_id=id, body_md=f"{text}\nMore {word}.", version_note=word)

        self.check = report_check(actor=author, artifact_id=id, name=word, outcome="fail", summary_md=text)

        self.successor = team.artifact("accepted")
        mkdocs = f'{text}\n!!! note "{word}"\n    hunter2\n\n=== "{word}"\n    One\n\n=== "Other"\n    Two\n'
        self.retired = team.artifact("accepted", **written | {"body_md": mkdocs, "dialect": "mkdocs"})
        redact(actor=admin, subject_id=self.retired.id, text="hunter2", reason=word)
        render_pending()
        supersede(actor=admin, artifact_id=self.retired.id, successor_id=self.successor.id, reason=word)
        team.artifact("proposed", **written, supersedes_id=self.cited.id)
        self.draft = team.artifact("draft", by=admin)
        self.proposal = team.artifact("proposed", by=admin, supersedes_id=id)
        targets = [self.artifact, self.thread, self.comment, self.observation, self.asset]
        for citing in (self.proposal, self.successor):
            references = [Reference.parse(target.id, word) for target in targets]
            self.links = add_evidence(actor=author, artifact_id=citing.id, evidence_links=references)

        self.binding = attach(actor=author, asset_id=self.asset.id, thread_id=self.thread.id, role=word, turn_id=word)
        read_files()
        unfinished = Description(file_name=f"{word}.txt", sensitivity=sensitivity)
        self.upload = start_upload(actor=author, workspace_id=team.workspace.id, description=unfinished, size=9)

        self.invitation = invite(actor=admin, workspace_id=team.workspace.id, tier=2)
        self.password_link = issue_password_link(actor=admin, principal_id=team.member.id)
        self.webhook = create_webhook(
            actor=admin, workspace_id=team.workspace.id, url="https://receiver.invalid/hook", events=["*"]
        )
        self.delivery = ping(actor=admin, webhook_id=self.webhook.id)
        self.key = create_api_key(actor=admin, name="Deploys").key
        record = ContentFile(f"# Queue {word}\n\nStatus: {word}\n".encode(), "0001-queue.md")
        self.import_job = start_import(
            actor=admin, workspace_id=team.workspace.id, subcortex_id=team.subcortex.id, upload=[record]
        )
        run_imports()
        dispatch_events()
        # Accepting replaced the dates above, which had passed.
        Artifact.objects.filter(id__in=[id, self.cited.id]).update(review_by_date=date(2020, 1, 1))
        send_reminders()
        self.notification = inbox_of(admin).filter(artifact=self.artifact).earliest("id")

    @property
    def values(self):
        """What each parameter of a route may stand for. The first is the one that holds the word."""
        team = self.team
        artifacts = [self.artifact, self.retired, self.replaced, self.cited, self.successor, self.proposal, self.draft]
        return {
            "slug": [team.workspace.slug],
            "workspace_id": [team.workspace.id],
            "subcortex_id": [team.subcortex.id],
            "artifact_id": [artifact.id for artifact in artifacts],
            "check_id": [self.check.id],
            "link_id": [self.links[0].id],
            "thread_id": [self.thread.id, self.artifact.thread_id, self.proposal.thread_id],
            "comment_id": [self.comment.id],
            "observation_id": [self.observation.id],
            "asset_id": [self.asset.id],
            "version_id": [self.asset.current_version_id],
            "binding_id": [self.binding.id],
            "kind": ["plain_text"],
            "upload_id": [self.upload.id],
            "principal_id": [team.member.id],
            "agent_id": [team.agent.id],
            "invitation_id": [self.invitation.invitation.id],
            "webhook_id": [self.webhook.id],
            "delivery_id": [self.delivery.id],
            "import_id": [self.import_job.id],
            "key_id": [self.key.id],
            "notification_id": [self.notification.id],
            "token": [
                *(link.rpartition("/")[2] for link in (self.invitation.url, self.password_link)),
                unsubscribe_token(team.member.id, "comment"),
            ],
        }

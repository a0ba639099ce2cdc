"""The sample workspace, and on top of it rows for the tables that it leaves empty."""

from datetime import timedelta

from django.core.files.base import ContentFile
from django.test import Client, override_settings
from django.utils import timezone

from artifacts import tasks
from artifacts.actions.create import create_artifact
from artifacts.actions.edit import update_artifact
from artifacts.actions.redact import redact
from artifacts.actions.view import count_view, note_reading
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.accounts.actions.api_keys import create_api_key
from cortex.accounts.actions.invitations import invite
from cortex.accounts.actions.passwords import issue_password_link
from cortex.accounts.actions.principals import create_principal
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Tier
from cortex.assets import projecting, repair
from cortex.assets.actions.delete import delete_asset, set_trashed
from cortex.assets.actions.store import add_version, store_asset
from cortex.assets.actions.uploads import append_piece, start_upload
from cortex.assets.description import Description
from cortex.assets.staging import stage
from cortex.discussions.actions.comments import add_comment, edit_comment
from cortex.exchange.jobs import running
from cortex.exchange.jobs.actions import confirm_import, start_import
from cortex.notifications.dispatch import dispatch_events
from cortex.notifications.preferences import set_preferences
from cortex.notifications.reminders import send_reminders
from cortex.notifications.watching import set_watching
from cortex.onboarding.actions import add_samples
from cortex.webhooks import deliveries
from cortex.webhooks.actions import create_webhook, update_webhook

ADMIN = "sample-admin"
# What COPY has to escape, and what a careless encoding loses.
AWKWARD = 'A tab\there, a \\N, a back\\slash, "quotes", naïve, 日本語 and 🚲.\n\\.\nThat line ends a COPY.\n'
RECORD = b"# 7. Keep sample data small\n\nDate: 2024-03-04\n\n## Status\n\nAccepted\n\n## Decision\n\nKeep it small.\n"


@override_settings(MAIL_IS_ON=True)  # Mail is queued, and nothing here sends it.
def fill():
    workspace = add_samples(actor=Actor.system())
    person = create_principal(
        actor=Actor.system(), workspace_id=workspace.id, handle=ADMIN, tier=Tier.ADMIN, email="admin@example.com"
    )
    admin = Actor.of(person)
    place = {"workspace_id": workspace.id, "subcortex_id": Subcortex.objects.order_by("slug").first().id}
    hook = create_webhook(actor=admin, workspace_id=workspace.id, url="https://hooks.invalid/", events=["comment.*"])

    _add_artifacts(admin, place, _add_files(admin, workspace))
    _add_imports(admin, place)
    _add_ways_in(admin, workspace)
    _run_jobs()
    update_webhook(actor=admin, webhook_id=hook.id, is_active=False)  # So that no restored copy calls it.


def _add_files(admin, workspace):
    def store(name, data):
        with stage([data]) as content:
            description = Description(name)
            return store_asset(actor=admin, workspace_id=workspace.id, description=description, content=content).asset

    notes = store("notes.txt", AWKWARD.encode())
    with stage([b"The second version of the notes.\n"]) as content:
        add_version(actor=admin, asset_id=notes.id, description=Description("notes.txt"), content=content)
    store("every-byte.bin", bytes(range(256)))
    set_trashed(actor=admin, asset_id=store("trashed.txt", b"In the trash.\n").id, trashed=True)
    delete_asset(actor=admin, asset_id=store("deleted.txt", b"Deleted.\n").id)
    upload = start_upload(actor=admin, workspace_id=workspace.id, description=Description("half.bin"), size=512)
    append_piece(actor=admin, upload_id=upload.id, offset=0, data=bytes(range(256)))
    return notes


def _add_artifacts(admin, place, file):
    def create(title, **fields):
        return create_artifact(actor=admin, **place, type="spec", title=title, body_md=AWKWARD, **fields)

    create("A sensitive sample", sensitivity="sensitive")
    draft = create("An awkward sample", evidence_links=[Reference("asset", file.id)])
    update_artifact(actor=admin, artifact_id=draft.id, body_md=AWKWARD + "\nThe password is swordfish.\n")
    redact(actor=admin, subject_id=draft.id, text="swordfish", reason="A sample redaction")
    comment = add_comment(actor=admin, thread_id=draft.thread_id, body_md="A first thought.")
    edit_comment(actor=admin, comment_id=comment.id, body_md=AWKWARD)

    accepted = Artifact.objects.filter(status="accepted").order_by("id").first()
    count_view(actor=admin, artifact=accepted)
    note_reading(actor=admin, artifact=accepted, version=1)
    set_watching(actor=admin, thread_id=accepted.thread_id, watching=True)
    set_preferences(actor=admin, changes={"comment": {"mail": False}})
    yesterday = timezone.now().date() - timedelta(days=1)
    update_artifact(actor=admin, artifact_id=accepted.id, owner_id=admin.id)
    Artifact.objects.filter(id=accepted.id).update(review_by_date=yesterday)


def _add_imports(admin, place):
    """One that is done, and one whose upload still waits in the storage."""
    done, _ = (start_import(actor=admin, **place, upload=[ContentFile(RECORD, "0007-small.md")]) for _ in range(2))
    running.run(done.id)
    confirm_import(actor=admin, job_id=done.id)
    running.run(done.id)


def _add_ways_in(admin, workspace):
    """Their secrets are thrown away."""
    key = create_api_key(actor=admin, name="Sample").secret
    invite(actor=admin, workspace_id=workspace.id, tier=Tier.READER)
    issue_password_link(actor=Actor.system(), principal_id=admin.id)
    accepted = Artifact.objects.filter(status="accepted").first()
    headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": "sample", "Host": "localhost"}
    answer = Client().post(f"/api/v2/artifacts/{accepted.id}/vote", {"value": 1}, "application/json", headers=headers)
    assert answer.status_code == 200, answer.content


def _run_jobs():
    projecting.make_due()
    tasks.index_file_texts()
    send_reminders()
    dispatch_events()
    deliveries.queue_new_events()
    repair.repair()

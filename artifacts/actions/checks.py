"""Programs attesting that an artifact holds. A result is no edit, so `updated_at` stays as it is."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from artifacts import limits
from artifacts.health.checks import live_checks, stale_checks
from artifacts.lifecycle import Who, require_not_retired, require_role
from artifacts.models import Artifact, Check, EvidenceLink, Flag, Status
from artifacts.references import is_web_address
from artifacts.selectors import current_links
from artifacts.steps.flags import refresh_check_flags
from artifacts.steps.locking import lock_artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import Code, DomainError, invalid, not_found
from cortex.core.prepared import prepared
from cortex.core.validation import clean_choice
from cortex.observations.actions import SUMMARY, create_observation
from cortex.observations.models import Observation


@transaction.atomic
def report_check(
    *,
    actor: Actor,
    artifact_id: str,
    name: str,
    outcome: str,
    summary_md: str = "",
    url: str = "",
    commit: str = "",
    asset_ids: Sequence[str] = (),
    valid_for_days: int | None = None,
) -> Check:
    artifact = lock_artifact(actor, artifact_id)
    actor.require_tier(artifact.workspace_id, Tier.CONTRIBUTOR)
    require_not_retired(artifact)
    name, outcome = limits.CHECK_NAME.clean("name", name), clean_choice("outcome", outcome, Check.Outcome).value
    url, commit = limits.CHECK_URL.clean("url", url), limits.CHECK_COMMIT.clean("commit", commit)
    if url and not is_web_address(url):
        raise invalid("url", "Give a full address that starts with http:// or https://.", "invalid_url")
    if valid_for_days is not None and not 1 <= valid_for_days <= limits.MAX_DAYS:
        raise invalid("valid_for_days", f"Give 1 to {limits.MAX_DAYS:,} days.")

    known = next(iter(_check(artifact_id=artifact.id, reporter_id=actor.id, name=name)), None)
    if known is None or known.retired_at:
        _require_room(artifact)
    verdict = "passed" if outcome == Check.Outcome.PASS else "failed"
    if len(summary_md.strip()) < SUMMARY.minimum:  # "OK" is a fine summary, though too short for an observation.
        summary_md = f"The check {verdict}.\n\n{summary_md}".strip()
    observation = create_observation(
        actor=actor,
        workspace_id=artifact.workspace_id,
        artifact_id=artifact.id,
        sensitivity=artifact.sensitivity,
        type=Observation.Type.TEST_RESULT,
        title=f"Check {verdict}: {name}",
        summary_md=summary_md,
        metadata={"check": name, "outcome": outcome, "url": url or None, "commit": commit or None},
        asset_ids=asset_ids,
    )
    check = known or Check(reporter=actor.principal, name=name)
    check.artifact = artifact
    check.outcome, check.reported_at, check.retired_at = outcome, artifact.moment, None
    check.stale_at = check.reported_at + timedelta(days=valid_for_days) if valid_for_days else None
    check.save(force_insert=known is None)
    if known:
        _close_link(actor, artifact, check)
    EvidenceLink.objects.create(
        artifact=artifact,
        type=EvidenceLink.Type.OBSERVATION,
        ref=observation.id,
        cited_observation=observation,
        from_check=check,
        added_by=actor.principal,
        added_at=artifact.moment,
    )
    actor.record("artifact.checked", artifact, check_id=check.id, outcome=outcome, observation_id=observation.id)
    refresh_check_flags(actor, artifact)
    return check


@transaction.atomic
def retire_check(*, actor: Actor, artifact_id: str, check_id: str) -> None:
    """Stop counting a check, until its reporter sends another result."""
    artifact = lock_artifact(actor, artifact_id)
    require_role(actor, artifact, Who.OWNER | Who.STEWARD)
    check = artifact.checks.filter(id=check_id, retired_at=None).first()
    if check is None:
        raise not_found("check")
    _close_link(actor, artifact, check)
    if artifact.status == Status.ACCEPTED and not artifact.evidence.current().exists():
        raise DomainError(Code.BIZ_ARTIFACT_REQUIRES_EVIDENCE, "This check is the only evidence. Add some other first.")
    check.retired_at = artifact.moment
    check.save(update_fields=["retired_at"])
    actor.record("artifact.check_retired", artifact, check_id=check.id)
    refresh_check_flags(actor, artifact)


def flag_stale_checks() -> None:
    """Announce what has gone stale. Health shows it without waiting for this."""
    announced = Flag.objects.filter(cause_id=OuterRef("id"), code=Flag.Code.CHECK_STALE)
    system = Actor.system()
    for artifact_id in set(stale_checks().exclude(Exists(announced)).values_list("artifact_id", flat=True)):
        with transaction.atomic():
            if artifact := Artifact.objects.locked().filter(id=artifact_id).first():
                refresh_check_flags(system, artifact)


@prepared
def _check(*, artifact_id: str, reporter_id: str, name: str) -> QuerySet[Check]:
    return Check.objects.filter(artifact_id=artifact_id, reporter_id=reporter_id, name=name)


def _require_room(artifact: Artifact) -> None:
    if len(live_checks(artifact_id=artifact.id)) >= limits.MAX_CHECKS:
        raise invalid("name", f"An artifact has at most {limits.MAX_CHECKS} checks. Retire one first.", "max_length")
    if len(current_links(artifact_id=artifact.id)) >= limits.MAX_EVIDENCE:
        raise invalid("name", f"A new check needs one of the artifact's {limits.MAX_EVIDENCE} links.", "max_length")


def _close_link(actor: Actor, artifact: Artifact, check: Check) -> None:
    links = artifact.evidence.filter(from_check=check, removed_at=None)
    links.update(removed_at=artifact.moment, removed_by=actor.principal)

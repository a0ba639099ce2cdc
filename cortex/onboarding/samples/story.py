"""What happened at Pedalwick, in order. Lists show the latest change first, so the best pages come last."""

from artifacts.actions import moves
from artifacts.actions.checks import report_check
from artifacts.actions.curate import set_pinned
from artifacts.actions.revisions import suggest_revision
from artifacts.actions.verify import verify
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.actions.threads import update_thread
from cortex.discussions.models import Thread
from cortex.onboarding.samples import drill_figures
from cortex.onboarding.samples.backdating import backdate
from cortex.onboarding.samples.company import Company
from cortex.onboarding.samples.writer import Writer

cite = Reference.parse


def tell(company: Company) -> None:
    writer = Writer(company)
    _early_days(writer)
    outage = _the_outage(writer)
    _payments(writer)
    _recovery(writer, outage)
    _this_week(writer)
    backdate(company.workspace, writer.scenes)


def _early_days(writer: Writer) -> None:
    writer.days_ago(900)
    pilot = writer.observe("tomas", "test_result", "Pilot with 40 docks", "One polling round took **11 s**.")
    polling = writer.write("poll-docks", pilot)
    writer.accept("maya", polling, "Good enough for one city. Come back to it at 200 docks.")

    writer.days_ago(860)
    restart = writer.write("restart-poller", cite(polling.id, "The service that this restarts"))
    writer.accept("jonas", restart, "Tried on staging.")

    writer.days_ago(480)
    rounds = writer.observe("ci", "tool_output", "Polling time at 310 docks", "A round takes **94 s**; 60 s is due.")
    webhooks = writer.write("dock-webhooks", rounds, supersedes=polling)
    writer.accept("maya", webhooks, "Polling can no longer keep up.")
    moves.deprecate(actor=writer.person("jonas"), artifact_id=restart.id, reason="The poller has been switched off.")

    writer.days_ago(400)
    glossary = writer.write("glossary", cite("https://example.com/pedalwick/support-terms", "What support calls them"))
    writer.accept("jonas", glossary, "Support and engineering now use the same words.")
    set_pinned(actor=writer.person("jonas"), artifact_id=glossary.id, is_pinned=True)


def _the_outage(writer: Writer) -> Artifact:
    writer.days_ago(126)
    thread = writer.discuss(
        "jonas",
        "operations",
        "Why did rides stay open after the bikes were returned?",
        "Support has over 400 tickets from this morning. Every one is a docked bike whose ride never ended.",
    )
    cause = writer.say("priya", thread, "A dock tries its webhook three times, then **drops the event**.")
    writer.say("tomas", cause, "Confirmed on the bench dock. Nothing is written to its flash.")
    update_thread(actor=writer.person("jonas"), thread_id=thread.id, status=Thread.Status.RESOLVED)

    writer.days_ago(120)
    outage = writer.write("lost-returns", cite(thread.id, "The investigation"), cite(cause.id, "The cause"))
    writer.vote(outage, priya=1, tomas=1, wen=1)
    writer.accept("maya", outage, "The timeline matches the gateway's logs.")
    return outage


def _payments(writer: Writer) -> None:
    writer.days_ago(112)
    replay = writer.observe(
        "ci", "backtest_result", "Replay of 50,000 rides", "Each ride was sent twice. **No rider was charged twice.**"
    )
    charges = writer.write("charge-once", replay)
    writer.vote(charges, tomas=1, jonas=1)
    writer.accept("maya", charges, "The replay covers the retry paths that worried me.")
    verify(actor=writer.person("tomas"), artifact_id=charges.id, status="verified", evidence_link=replay.ref)

    writer.days_ago(104)
    disputes = writer.observe(
        "priya",
        "research_note",
        "Disputed charges by card age",
        "Cards added less than an hour before the ride account for 71% of disputes.",
        sensitivity=Sensitivity.SENSITIVE,
    )
    writer.accept("maya", writer.write("card-testing", disputes), "Keep the thresholds among those with clearance.")

    writer.days_ago(99)
    surge = writer.write("surge-pricing")
    writer.say("wen", surge, "Riders tell support that a fare they can predict is why they chose us over taxis.")
    writer.vote(surge, wen=-1, priya=-1, jonas=1)
    reason = "Our permit fixes the fare for a year. A credit for riding uphill would be allowed: propose that."
    moves.reject(actor=writer.person("maya"), artifact_id=surge.id, reason=reason)


def _recovery(writer: Writer, outage: Artifact) -> None:
    writer.days_ago(95)
    drill = writer.observe(
        "ci",
        "test_result",
        "Broker outage drill",
        "With the broker off for 45 minutes, 60 docks queued 18,204 events. **All of them arrived**, in order.",
        metadata={"docks": 60, "events_sent": 18_204, "events_lost": 0},
    )
    stream = writer.write(
        "dock-event-log",
        cite(outage.id, "Why webhooks have to go"),
        cite(drill.ref, "No event lost in 45 minutes"),
        writer.upload("priya", "drill-backlog.png", drill_figures.chart(), "The queues empty in 10 minutes"),
        writer.upload("priya", "drill-backlog.csv", drill_figures.table(), "The figures behind the chart"),
        supersedes=writer.written["dock-webhooks"],
    )
    question = writer.say("jonas", stream, "What happens when a dock's queue fills up?")
    writer.say("priya", question, "It stops releasing bikes but still takes returns, for which space is reserved.")
    writer.days_ago(90)
    writer.vote(stream, jonas=1, tomas=1, wen=1, maya=1)
    writer.accept("maya", stream, "The drill answers the postmortem. Roll out one district at a time.")

    writer.days_ago(60)
    runbook = writer.write("dock-offline", cite(stream.id, "How docks queue their events"), drill)
    writer.accept("jonas", runbook, "Followed it step by step during the drill.")
    set_pinned(actor=writer.person("jonas"), artifact_id=runbook.id, is_pinned=True)
    writer.days_ago(2)
    body = runbook.latest_version.body_md.replace("more than 15 minutes", "more than 10 minutes").replace(
        "4. Send a field crew", "4. Hide the dock in the app, so that nobody walks to it.\n5. Send a field crew"
    )
    note = "Act sooner, and hide the dock from riders"
    suggest_revision(actor=writer.person("priya"), artifact_id=runbook.id, body_md=body, version_note=note)

    writer.days_ago(0)
    tester = writer.person("wen")
    report_check(actor=tester, artifact_id=stream.id, name="Replay loses no events", outcome="pass")
    for outcome in ("pass", "pass", "fail"):
        report_check(actor=tester, artifact_id=runbook.id, name="Offline alert reaches the pager", outcome=outcome)

    verify(
        actor=writer.person("tomas"),
        artifact_id=stream.id,
        status="verified",
        evidence_link=drill.ref,
        notes="Pulled the bench dock's antenna for an hour, with the same result.",
    )


def _this_week(writer: Writer) -> None:
    writer.write("winter-batteries")

    trial = writer.observe("wen", "test_result", "Unlocks in the station garage", "**31 of 200** failed: no signal.")
    unlock = writer.write("offline-unlock", trial, cite(writer.written["dock-event-log"].id, "Carries the late events"))
    concern = writer.say("maya", unlock, "Can a rider whose card has just been blocked still use a pass?")
    writer.say("tomas", concern, "Yes, for one ride, until the pass runs out. That is why it lasts only 12 hours.")
    writer.vote(unlock, wen=1, priya=1)

    set_pinned(actor=writer.person("maya"), artifact_id=writer.written["dock-event-log"].id, is_pinned=True)

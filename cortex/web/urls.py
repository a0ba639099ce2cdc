from django.urls import include, path

from cortex.web.converters import register_converters
from cortex.web.offers import MOVES
from cortex.web.views import (
    artifact,
    browse,
    citing,
    comments,
    decision,
    diagrams,
    diff,
    editor,
    evidence,
    export,
    health,
    history,
    home,
    moves,
    notifications,
    observations,
    past,
    redaction,
    samples,
    threads,
    upkeep,
    votes,
)

register_converters()

in_workspace = [
    path("", home.home, name="home"),
    path("artifacts", browse.browse, name="browse"),
    path("changes", past.changes, name="changes"),
    path("export", export.download, name="export"),
    path("health", health.overview, name="health"),
    path("suggestions", browse.suggestions, name="suggestions"),
    path("artifacts/new", editor.create, name="artifact-create"),
    path("threads", threads.index, name="threads"),
    path("threads/new", threads.create, name="thread-create"),
    path("observations", observations.index, name="observations"),
    path("observations/new", observations.create, name="observation-create"),
    path("remove-samples", samples.remove, name="samples-remove"),
]

under_artifact = [
    path("edit", editor.edit, name="artifact-edit"),
    path("revise", editor.revise, name="artifact-revise"),
    path("delete", editor.delete, name="artifact-delete"),
    path("evidence", evidence.add, name="evidence-add"),
    path("evidence/<evidence:link_id>/remove", evidence.remove, name="evidence-remove"),
    path("checks/<check:check_id>/retire", health.retire_check, name="check-retire"),
    path("diff", diff.compare, name="artifact-diff"),
    path("accept", decision.decide, name="artifact-accept"),
    path("vote", votes.cast, name="artifact-vote"),
    path("cite", citing.cite, name="artifact-cite"),
    path("history", history.history, name="artifact-history"),
    path("backlinks", history.backlinks, name="artifact-backlinks"),
    path("verify", upkeep.verify, name="artifact-verify"),
    path("pin", upkeep.pin, {"is_pinned": True}, name="artifact-pin"),
    path("unpin", upkeep.pin, {"is_pinned": False}, name="artifact-unpin"),
    path("reassign", upkeep.reassign, name="artifact-reassign"),
    path("redact", redaction.erase, name="artifact-redact"),
    path("restore", upkeep.restore, name="artifact-restore"),
    *(
        path(move.value, moves.make, {"move": move}, name=f"artifact-{move.value}")
        for move in MOVES
        if move != "accept"
    ),
]

urlpatterns = [
    path("", home.start, name="start"),
    path("diagram-frame", diagrams.frame, name="diagram-frame"),
    path("", include("cortex.web.entry.urls")),
    path("", include("cortex.web.settings.urls")),
    path("", include("cortex.web.files.urls")),
    path("", include("cortex.web.exchange.urls")),
    path("w/<workspace:slug>/", include(in_workspace)),
    path("artifacts/<artifact:artifact_id>", artifact.read, name="artifact"),
    path("artifacts/<artifact:artifact_id>/", include(under_artifact)),
    path("threads/<thread:thread_id>", threads.read, name="thread"),
    path("threads/<thread:thread_id>/status", threads.set_status, name="thread-status"),
    path("threads/<thread:thread_id>/mentions", threads.suggest_mentions, name="thread-mentions"),
    path("threads/<thread:thread_id>/comments", comments.add, name="comment-add"),
    path("threads/<thread:thread_id>/watch", notifications.watch, {"watching": True}, name="thread-watch"),
    path("threads/<thread:thread_id>/unwatch", notifications.watch, {"watching": False}, name="thread-unwatch"),
    path("inbox", notifications.inbox, name="inbox"),
    path("inbox/read", notifications.read_all, name="inbox-read"),
    path("inbox/<notification:notification_id>/read", notifications.read, name="notification-read"),
    path("settings/notifications", notifications.preferences, name="settings-notifications"),
    path("unsubscribe/<signed:token>", notifications.unsubscribe, name="unsubscribe"),
    path("threads/<thread:thread_id>/redact", redaction.erase, name="thread-redact"),
    path("comments/<comment:comment_id>", comments.read, name="comment"),
    path("comments/<comment:comment_id>/reply", comments.reply, name="comment-reply"),
    path("comments/<comment:comment_id>/edit", comments.edit, name="comment-edit"),
    path("comments/<comment:comment_id>/resolve", comments.resolve, {"resolved": True}, name="comment-resolve"),
    path("comments/<comment:comment_id>/reopen", comments.resolve, {"resolved": False}, name="comment-reopen"),
    path("comments/<comment:comment_id>/redact", redaction.erase, name="comment-redact"),
    path("observations/<observation:observation_id>/redact", redaction.erase, name="observation-redact"),
    path("observations/<observation:observation_id>", observations.read, name="observation"),
]

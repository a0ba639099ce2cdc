from allauth.account import views as allauth
from django.urls import include, path

from cortex.web.converters import register_converters
from cortex.web.offers import MOVES
from cortex.web.views import (
    artifact,
    browse,
    decision,
    diagrams,
    diff,
    editor,
    evidence,
    history,
    home,
    moves,
    samples,
    setup,
    upkeep,
    votes,
)

register_converters()

in_workspace = [
    path("", home.home, name="home"),
    path("artifacts", browse.browse, name="browse"),
    path("artifacts/new", editor.create, name="artifact-create"),
    path("remove-samples", samples.remove, name="samples-remove"),
]

under_artifact = [
    path("edit", editor.edit, name="artifact-edit"),
    path("revise", editor.revise, name="artifact-revise"),
    path("delete", editor.delete, name="artifact-delete"),
    path("evidence", evidence.add, name="evidence-add"),
    path("evidence/<evidence:link_id>/remove", evidence.remove, name="evidence-remove"),
    path("diff", diff.compare, name="artifact-diff"),
    path("accept", decision.decide, name="artifact-accept"),
    path("vote", votes.cast, name="artifact-vote"),
    path("history", history.history, name="artifact-history"),
    path("backlinks", history.backlinks, name="artifact-backlinks"),
    path("verify", upkeep.verify, name="artifact-verify"),
    path("pin", upkeep.pin, {"is_pinned": True}, name="artifact-pin"),
    path("unpin", upkeep.pin, {"is_pinned": False}, name="artifact-unpin"),
    path("reassign", upkeep.reassign, name="artifact-reassign"),
    path("restore", upkeep.restore, name="artifact-restore"),
    *(
        path(move.value, moves.make, {"move": move}, name=f"artifact-{move.value}")
        for move in MOVES
        if move != "accept"
    ),
]

urlpatterns = [
    path("", home.start, name="start"),
    path("setup/<secret:token>", setup.set_up, name="setup"),
    # Only these of allauth's pages exist. In particular, nobody can sign themselves up.
    path("sign-in", allauth.login, name="account_login"),
    path("sign-out", allauth.logout, name="account_logout"),
    path("deactivated", allauth.account_inactive, name="account_inactive"),
    path("diagram-frame", diagrams.frame, name="diagram-frame"),
    path("w/<workspace:slug>/", include(in_workspace)),
    path("artifacts/<artifact:artifact_id>", artifact.read, name="artifact"),
    path("artifacts/<artifact:artifact_id>/", include(under_artifact)),
]

from django.urls import path, re_path
from rest_framework.views import APIView

from cortex.api import public
from cortex.api.resources import (
    api_keys,
    artifacts,
    comments,
    evidence,
    invitations,
    lifecycle,
    observations,
    principals,
    subcortexes,
    threads,
    versions,
    workspaces,
)

BASE = "api/v2"

ROUTES: dict[str, type[APIView]] = {
    "artifacts": artifacts.Artifacts,
    "artifacts/<slug:artifact_id>": artifacts.OneArtifact,
    "artifacts/<slug:artifact_id>/evidence": evidence.Evidence,
    "artifacts/<slug:artifact_id>/vote": evidence.Vote,
    "artifacts/<slug:artifact_id>/verify": evidence.Verify,
    "artifacts/<slug:artifact_id>/versions": versions.Versions,
    "artifacts/<slug:artifact_id>/diff": versions.Diff,
    "artifacts/<slug:artifact_id>/history": versions.History,
    "artifacts/<slug:artifact_id>/restore": versions.Restore,
    "artifacts/<slug:artifact_id>/propose": lifecycle.Propose,
    "artifacts/<slug:artifact_id>/request-changes": lifecycle.RequestChanges,
    "artifacts/<slug:artifact_id>/accept": lifecycle.Accept,
    "artifacts/<slug:artifact_id>/reject": lifecycle.Reject,
    "artifacts/<slug:artifact_id>/deprecate": lifecycle.Deprecate,
    "artifacts/<slug:artifact_id>/supersede": lifecycle.Supersede,
    "artifacts/<slug:artifact_id>/revisions": lifecycle.Revisions,
    "artifacts/<slug:artifact_id>/decline-revision": lifecycle.DeclineRevision,
    "artifacts/<slug:artifact_id>/reinstate": lifecycle.Reinstate,
    "artifacts/<slug:artifact_id>/review": lifecycle.Review,
    "artifacts/<slug:artifact_id>/pin": lifecycle.Pin,
    "artifacts/<slug:artifact_id>/owner": lifecycle.Owner,
    "threads": threads.Threads,
    "threads/<slug:thread_id>": threads.OneThread,
    "threads/<slug:thread_id>/comments": comments.Comments,
    "comments/<slug:comment_id>": comments.OneComment,
    "comments/<slug:comment_id>/resolve": comments.Resolution,
    "comments/<slug:comment_id>/edits": comments.Edits,
    "observations": observations.Observations,
    "observations/batch": observations.Batch,
    "observations/<slug:observation_id>": observations.OneObservation,
    "workspaces": workspaces.Workspaces,
    "workspaces/<slug:workspace_id>": workspaces.OneWorkspace,
    "workspaces/<slug:workspace_id>/members": workspaces.Members,
    "workspaces/<slug:workspace_id>/members/<slug:principal_id>": workspaces.OneMember,
    "workspaces/<slug:workspace_id>/invitations": invitations.Invitations,
    "workspaces/<slug:workspace_id>/invitations/<slug:invitation_id>": invitations.OneInvitation,
    "subcortexes": subcortexes.Subcortexes,
    "subcortexes/<slug:subcortex_id>": subcortexes.OneSubcortex,
    "me": principals.Me,
    "principals": principals.Principals,
    "principals/<slug:principal_id>": principals.OnePrincipal,
    "auth/api-keys": api_keys.ApiKeys,
    "auth/api-keys/<slug:key_id>": api_keys.OneApiKey,
    "schema": public.Schema,
    "docs": public.Docs,
}

urlpatterns = [
    # With or without the slash, because a redirect would turn a client's POST into a GET.
    *(path(f"{BASE}/{route}{slash}", view.as_view()) for slash in ("", "/") for route, view in ROUTES.items()),
    re_path(rf"^{BASE}(?:/|$)", public.unknown_route),
    path("healthz", public.alive),
    path("readyz", public.ready),
]

from django.urls import include, path

from cortex.web.entry import oidc
from cortex.web.settings import audit, members, personal, reviews, webhooks, workspaces

of_workspace = [
    path("", workspaces.general, name="settings-workspace"),
    path("members", members.members, name="settings-members"),
    path("members/<principal:principal_id>", members.member, name="settings-member"),
    path("members/<principal:principal_id>/remove", members.remove, name="settings-member-remove"),
    path("members/<principal:principal_id>/password-link", members.password_link, name="settings-password-link"),
    path("agents/new", members.add_agent, name="settings-agent-add"),
    path("invitations", members.invite, name="settings-invitations"),
    path("invitations/<invite:invitation_id>/revoke", members.revoke_invitation, name="settings-invitation-revoke"),
    path("subcortexes", workspaces.subcortexes, name="settings-subcortexes"),
    path("subcortexes/new", workspaces.add_subcortex, name="settings-subcortex-add"),
    path("subcortexes/<subcortex:subcortex_id>", workspaces.edit_subcortex, name="settings-subcortex"),
    path("subcortexes/<subcortex:subcortex_id>/status", workspaces.set_subcortex_status, name="settings-archive"),
    path("webhooks", webhooks.index, name="settings-webhooks"),
    path("webhooks/<webhook:webhook_id>", webhooks.edit, name="settings-webhook"),
    path("webhooks/<webhook:webhook_id>/secret", webhooks.rotate_secret, name="settings-webhook-secret"),
    path("webhooks/<webhook:webhook_id>/ping", webhooks.ping, name="settings-webhook-ping"),
    path("webhooks/<webhook:webhook_id>/delete", webhooks.delete, name="settings-webhook-delete"),
    path("webhooks/<webhook:webhook_id>/<delivery:delivery_id>", webhooks.redeliver, name="settings-redeliver"),
    path("reviews", reviews.intervals, name="settings-reviews"),
    path("audit", audit.audit_log, name="settings-audit"),
]

urlpatterns = [
    path("w/<workspace:slug>/settings/", include(of_workspace)),
    path("workspaces/new", workspaces.create, name="workspace-create"),
    path("settings/profile", personal.profile, name="settings-profile"),
    path("settings/password", personal.password, name="settings-password"),
    path("settings/keys", personal.keys, name="settings-keys"),
    path("settings/keys/<key:key_id>/revoke", personal.revoke_key, name="settings-key-revoke"),
    path("settings/agents/<principal:agent_id>/keys", personal.keys, name="settings-agent-keys"),
    path("settings/unlink", oidc.unlink, name="oidc-unlink"),
]

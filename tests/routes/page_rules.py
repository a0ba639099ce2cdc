"""Who may open each page and send its form. Pages follow the same rules as the API."""

from dataclasses import replace

from tests.routes import bodies
from tests.routes.rules import (
    ANY_ADMIN,
    ANYONE,
    AUTHOR_OR_T3,
    NOT_THERE,
    OWNER,
    OWNER_OR_T3,
    OWNER_OR_T4,
    SEEN_BY_T4,
    SIGN_IN,
    SIGNED_IN,
    T0,
    T1,
    T2,
    T3,
    T4,
    TIER,
    Rule,
    from_tier,
    private_to,
)  # fmt: skip

V1, V2 = {"expected_version": 1}, {"expected_version": 2}
FILE = {"file": b"Other notes."}
SECRET = {"secret": "The quick", "reason": "A secret"}
ACCOUNT = {"handle": "newcomer", "password": bodies.PASSWORD}
STEWARD = T3 | {"owner": TIER}


def page(route, who, **options):
    return [Rule(f"GET {route}", who, **options)]


def button(route, who, body=None, **options):
    return [Rule(f"POST {route}", who, body or {}, **options)]


def form(route, who, body=None, *, shown_to=None, **options):
    (sending,) = button(route, who, body, **options)
    return [replace(sending, request=f"GET {route}", who=shown_to or who, body={}), sending]


# fmt: off
_RULES = [
    page("/healthz", ANYONE),
    page("/readyz", ANYONE),
    page("/diagram-frame", ANYONE),
    page("/deactivated", ANYONE),
    form("/sign-in", ANYONE, {"login": "member", "password": bodies.PASSWORD}),
    form("/sign-out", ANYONE),
    form("/reset-password", ANYONE, {"email": "member@example.com"}),
    # The token is the authority.
    form("/reset-password/<token>", ANYONE, {"password": f"{bodies.PASSWORD}, again"}, on="password_token"),
    form("/join/<token>", ANYONE, ACCOUNT, on="invitation_token"),
    form("/unsubscribe/<token>", ANYONE, on="unsubscribe_token"),
    # This installation has its first admin, and no sign-in provider.
    form("/setup/<token>", NOT_THERE, ACCOUNT | {"workspace_name": "Second"}),
    button("/sign-in/oidc", NOT_THERE),
    form("/sign-in/oidc/callback", NOT_THERE),
    button("/settings/unlink", NOT_THERE | {"anonymous": SIGN_IN}),

    page("/", SIGNED_IN),
    page("/inbox", SIGNED_IN),
    button("/inbox/read", SIGNED_IN),
    button("/inbox/<notification_id>/read", private_to("T4")),
    form("/settings/profile", SIGNED_IN, {"display_name": "Another name"}),
    form("/settings/password", SIGNED_IN, {"current_password": bodies.PASSWORD, "password": "quite another phrase"}),
    form("/settings/notifications", SIGNED_IN),
    form("/settings/keys", SIGNED_IN, bodies.KEY),
    button("/settings/keys/<key_id>/revoke", private_to("T4")),
    form("/settings/agents/<agent_id>/keys", SEEN_BY_T4, bodies.KEY),
    form("/workspaces/new", ANY_ADMIN, bodies.WORKSPACE),

    page("/w/<slug>/", T0),
    page("/w/<slug>/artifacts", T0),
    page("/w/<slug>/suggestions", T0),
    page("/w/<slug>/changes", T0),
    page("/w/<slug>/health", T0),
    page("/w/<slug>/export", T0),
    form("/w/<slug>/artifacts/new", T2, bodies.ARTIFACT),
    button("/w/<slug>/remove-samples", from_tier(4), on="samples"),

    page("/artifacts/<artifact_id>", T0),
    page("/artifacts/<artifact_id>/diff", T0),
    page("/artifacts/<artifact_id>/history", T0),
    page("/artifacts/<artifact_id>/backlinks", T0),
    form("/artifacts/<artifact_id>/edit", OWNER_OR_T4, V1 | bodies.TEXT | {"sensitivity": "sensitive"}, on="draft"),
    form("/artifacts/<artifact_id>/delete", OWNER, V1, on="draft"),
    form("/artifacts/<artifact_id>/restore", OWNER_OR_T4, V2, query="version=1"),
    form("/artifacts/<artifact_id>/propose", OWNER_OR_T4, V1, on="draft"),
    form("/artifacts/<artifact_id>/request-changes", OWNER_OR_T3, V1, on="proposed"),
    form("/artifacts/<artifact_id>/accept", STEWARD, V1 | {"decision": "accept"}, on="proposed", shown_to=T0),
    form("/artifacts/<artifact_id>/reject", STEWARD, V1, on="proposed"),
    form("/artifacts/<artifact_id>/deprecate", STEWARD, V1, on="accepted"),
    form("/artifacts/<artifact_id>/supersede", STEWARD, V1 | {"successor_id": "{successor_id}"}, on="accepted"),
    form("/artifacts/<artifact_id>/revise", T2, V1 | bodies.TEXT, on="accepted"),
    form("/artifacts/<artifact_id>/decline-revision", OWNER_OR_T3, V2),
    form("/artifacts/<artifact_id>/reinstate", STEWARD, V1, on="deprecated"),
    form("/artifacts/<artifact_id>/review", OWNER_OR_T3, V1, on="accepted"),
    button("/artifacts/<artifact_id>/pin", STEWARD, on="accepted"),
    button("/artifacts/<artifact_id>/unpin", STEWARD),
    form("/artifacts/<artifact_id>/reassign", OWNER_OR_T3, {"owner_id": "{principal_id}"}),
    form("/artifacts/<artifact_id>/evidence", T1, {"ref": bodies.URL}, shown_to=T0),
    form("/artifacts/<artifact_id>/evidence/upload", T1, FILE),
    button("/artifacts/<artifact_id>/cite", T1, {"ref": "{comment_id}"}),
    button("/artifacts/<artifact_id>/evidence/<link_id>/remove", OWNER_OR_T4),
    button("/artifacts/<artifact_id>/checks/<check_id>/retire", OWNER_OR_T3),
    button("/artifacts/<artifact_id>/vote", T1, V2 | {"value": 1}),
    form("/artifacts/<artifact_id>/verify", T2, bodies.FINDING),
    form("/artifacts/<artifact_id>/redact", T4, SECRET),

    page("/w/<slug>/threads", T0),
    form("/w/<slug>/threads/new", T2, bodies.THREAD),
    page("/threads/<thread_id>", T0),
    page("/threads/<thread_id>/mentions", T0),
    button("/threads/<thread_id>/status", AUTHOR_OR_T3, {"status": "resolved"}),
    form("/threads/<thread_id>/comments", T1, bodies.COMMENT, shown_to=T0),
    button("/threads/<thread_id>/watch", T0),
    button("/threads/<thread_id>/unwatch", T0),
    form("/threads/<thread_id>/redact", T4, SECRET),
    page("/comments/<comment_id>", T0),
    form("/comments/<comment_id>/reply", T1, bodies.COMMENT, shown_to=T0),
    form("/comments/<comment_id>/edit", OWNER, bodies.COMMENT, shown_to=T0),
    button("/comments/<comment_id>/resolve", AUTHOR_OR_T3),
    button("/comments/<comment_id>/reopen", AUTHOR_OR_T3),
    form("/comments/<comment_id>/redact", T4, SECRET | {"secret": "@steward"}),
    page("/w/<slug>/observations", T0),
    form("/w/<slug>/observations/new", T1, bodies.OBSERVATION),
    page("/observations/<observation_id>", T0),
    form("/observations/<observation_id>/redact", T4, SECRET),

    page("/w/<slug>/files", T0),
    form("/w/<slug>/files/upload", T1, FILE),
    form("/w/<slug>/files/storage", T4, {"plan": "{collection_plan}"}),
    page("/files/<asset_id>", T0),
    page("/files/<asset_id>/<version_id>", T0),
    page("/files/<asset_id>/<version_id>/plain_text", T0),
    page("/files/<asset_id>/<version_id>/pdf_text", T0, on="pdf_file"),
    page("/files/<asset_id>/<version_id>/json_summary", T0, on="json_file"),
    page("/files/<asset_id>/<version_id>/thumbnail", T0, on="image_file"),
    page("/files/<asset_id>/<version_id>/preview", T0, on="image_file"),
    form("/files/<asset_id>/versions", AUTHOR_OR_T3, FILE),
    button("/files/<asset_id>/trash", AUTHOR_OR_T3, on="unused_file"),
    button("/files/<asset_id>/restore", AUTHOR_OR_T3, on="trashed_file"),
    form("/files/<asset_id>/delete", AUTHOR_OR_T3, on="unused_file"),
    form("/files/<asset_id>/redact", T4, {"reason": "A secret"}, on="unused_file"),

    form("/w/<slug>/import", T2, {"upload": b"# Use a queue\n", "subcortex_id": "{subcortex_id}"}),
    page("/imports/<import_id>", private_to("T4")),
    page("/imports/<import_id>/report.json", private_to("T4")),
    button("/imports/<import_id>/confirm", private_to("T4")),
    button("/imports/<import_id>/discard", private_to("T4")),

    form("/w/<slug>/settings/", T4, bodies.WORKSPACE),
    form("/w/<slug>/settings/reviews", T4, {"adr": 30}),
    page("/w/<slug>/settings/audit", T4),
    page("/w/<slug>/settings/members", T0),
    form("/w/<slug>/settings/members/<principal_id>", T4, {"tier": 3}),
    form("/w/<slug>/settings/members/<principal_id>/remove", T4),
    button("/w/<slug>/settings/members/<principal_id>/password-link", T4),
    form("/w/<slug>/settings/agents/new", T4, {"handle": "bot", "tier": 1}),
    form("/w/<slug>/settings/invitations", T4, {"tier": 1}),
    button("/w/<slug>/settings/invitations/<invitation_id>/revoke", T4),
    page("/w/<slug>/settings/subcortexes", T0),
    form("/w/<slug>/settings/subcortexes/new", T4, bodies.SUBCORTEX),
    form("/w/<slug>/settings/subcortexes/<subcortex_id>", T4, bodies.SUBCORTEX),
    button("/w/<slug>/settings/subcortexes/<subcortex_id>/status", T4, {"status": "archived"}),
    form("/w/<slug>/settings/webhooks", T4, bodies.WEBHOOK),
    form("/w/<slug>/settings/webhooks/<webhook_id>", T4, bodies.WEBHOOK),
    button("/w/<slug>/settings/webhooks/<webhook_id>/secret", T4),
    button("/w/<slug>/settings/webhooks/<webhook_id>/ping", T4),
    form("/w/<slug>/settings/webhooks/<webhook_id>/delete", T4),
    button("/w/<slug>/settings/webhooks/<webhook_id>/<delivery_id>", T4),
]
# fmt: on

PAGE_RULES = [rule for rules in _RULES for rule in rules]

"""The blocks that a test can't run: by page, a text that is in that block alone, and the reason."""

SERVES = "It serves until it is stopped. tests/runtime and tests/integration start these commands."

NOT_RUN = {
    "README.md": {"make run": "It installs packages, and runs these tests."},
    "administration.md": {"CORTEX_OIDC_ISSUER": "Settings for a server, with the reader's own provider and secret."},
    "backup.md": {
        "cortex-backup.zip\ncortex doctor": "It needs the server stopped. tests/backup runs these commands.",
        "cortex backup move.zip": "It needs the reader's own database server.",
    },
    "configuration.md": {
        "cortex serve [--host": "A synopsis.",
        "CORTEX_PROXY_COUNT=1 cortex serve": SERVES,
        "cortex worker": SERVES,
    },
    "production.md": {"cortex worker": SERVES, "docker compose up": "It needs Docker."},
}


def is_listed(block):
    return any(text in block.text for text in NOT_RUN.get(block.page, ()))

import pytest

from artifacts.actions.redact import redact
from tests.artifacts.test_redact import tables_with_a_piece
from tests.exchange.folders import adr, write
from tests.exchange.test_import import NEW, run, stored

SECRET = "zqxjkv-wvbnmq"


@pytest.mark.parametrize("is_revision", [False, True])
def test_importing_the_unchanged_file_does_not_bring_a_secret_back(team, tmp_path, is_revision):
    admin = team.admin
    if is_revision:
        run(write(tmp_path, {NEW: adr()}))
    row = run(write(tmp_path, {NEW: f"---\ntags: [{SECRET}]\n---\n" + adr(more=SECRET)}))[NEW]
    assert "exchange_source" in tables_with_a_piece()
    redact(actor=admin, subject_id=row["id"], text=SECRET, reason="A key")
    run(tmp_path)
    assert stored(row).has_pending_revision == is_revision
    run(tmp_path, "--trust-source")
    assert not stored(row).has_pending_revision
    assert tables_with_a_piece() == set()

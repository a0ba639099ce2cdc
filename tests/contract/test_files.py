import json

import pytest

from cortex.api.public import openapi
from tests.contract.files import Contract, as_text


def test_the_committed_schema_is_up_to_date():
    assert Contract().committed.read_text().splitlines() == as_text(openapi()).splitlines(), "Run `make schema`."
    assert json.loads(Contract().committed.read_text()) == json.loads(json.dumps(openapi()))


def test_the_api_breaks_no_client_of_any_release():
    assert Contract().this_release.exists(), "Run `make schema`."
    assert Contract().broken_by(openapi()) == []


def serving(*paths):
    return {"paths": {path: {"get": {"operationId": path, "responses": {}}} for path in paths}}


@pytest.fixture
def contract(tmp_path):
    """Released with /a, and since given /b."""
    (tmp_path / "pyproject.toml").write_text('project.version = "1.0"')
    contract = Contract(tmp_path)
    contract.committed.parent.mkdir()
    contract.this_release.parent.mkdir(parents=True)
    contract.rewrite(serving("/a"))
    contract.rewrite(serving("/a", "/b"))
    return contract


def test_rewriting_refuses_a_break_and_writes_nothing(contract):
    with pytest.raises(SystemExit, match=r"openapi\.json: GET /b was removed"):
        contract.rewrite(serving("/a"))
    assert json.loads(contract.committed.read_text()) == serving("/a", "/b")


def test_editing_or_regenerating_the_committed_file_hides_no_break(contract):
    contract.committed.write_text(as_text(serving()))
    assert contract.broken_by(serving()) == ["1.0.json.gz: GET /a was removed"]
    contract.committed.unlink()
    with pytest.raises(SystemExit, match="GET /a was removed"):
        contract.rewrite(serving())


def test_a_new_version_gets_its_own_frozen_copy(contract):
    (contract.root / "pyproject.toml").write_text('project.version = "1.1"')
    contract.rewrite(serving("/a", "/b"))
    contract.committed.unlink()
    assert contract.broken_by(serving("/a")) == ["1.1.json.gz: GET /b was removed"]

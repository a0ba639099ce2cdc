"""CPU time of a whole request for the diff of two unrelated versions of the largest size.

It borrows the tests' database: `pytest benchmarks/diff_page.py -qs`.
"""

from time import process_time
from typing import Any

from django.test import Client

from artifacts.actions.edit import update_artifact
from benchmarks.text_handling import SHAPES
from tests.conftest import django_db_modify_db_settings, pytest_plugins  # noqa: F401


def test_report_the_cost_of_the_diff_page(team: Any, client: Client) -> None:
    client.force_login(team.reader.principal)
    client.get(f"{team.artifact().get_absolute_url()}/diff")  # Templates are compiled on first use.
    for name, make in SHAPES.items():
        artifact = team.artifact(body_md=make())
        update_artifact(actor=team.owner, artifact_id=artifact.id, body_md=make())
        for view in ("rendered", "source"):  # Backwards, so that the stored line counts are no help.
            start = process_time()
            response = client.get(f"{artifact.get_absolute_url()}/diff", {"from": 2, "to": 1, "view": view})
            spent = process_time() - start
            assert response.status_code == 200
            print(f"{spent * 1000:7.1f} ms  {len(response.content) // 1000:5} KB  {view}: {name}")

import pytest
from django.db import transaction

from artifacts.invariants import violations
from artifacts.models import Artifact
from cortex.assets.models import Asset, Binding
from tests.artifacts.files.uses import cite
from tests.assets.files import upload


@pytest.mark.parametrize(
    ("model", "damage", "problem"),
    [
        (Binding, {"is_hard": False}, "a file that it cites isn't held"),
        (Binding, {"sensitivity": "sensitive"}, "its sensitivity wasn't passed to its files' bindings"),
        (Asset, {"sensitivity": "sensitive"}, "a file that it relies on has the wrong sensitivity"),
        (Artifact, {"has_used_files": False}, "it has files that its search doesn't know of"),
    ],
)
def test_damage_to_a_use_of_a_file_is_reported(team, model, damage, problem):
    artifact = team.artifact()
    cite(team.owner, artifact, upload(team))
    with transaction.atomic():
        model.objects.update(**damage)
        assert f"{artifact.id}: {problem}." in violations()
        transaction.set_rollback(True)

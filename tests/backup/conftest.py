import pytest


@pytest.fixture(autouse=True)
def own_storage(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"


@pytest.fixture
def path(tmp_path):
    """Where an archive goes, alone in its folder."""
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups" / "cortex.zip"

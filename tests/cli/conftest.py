import pytest
from click.testing import CliRunner

from cortex.cli.main import main


@pytest.fixture
def cortex(db):
    """Run a command line, and check its exit status."""

    def run(line, *, input=None, status=0):
        result = CliRunner().invoke(main, line, input=input, catch_exceptions=False)
        assert result.exit_code == status, result.output
        if status == 1:
            assert (result.stdout, result.stderr.count("\n")) == ("", 1)
        return result

    return run

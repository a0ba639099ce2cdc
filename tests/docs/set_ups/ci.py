import json
import subprocess
from contextlib import contextmanager
from dataclasses import replace

import yaml

from tests.docs.manual import blocks


@contextmanager
def set_up(reader):
    files = {
        "tests/architecture/test_views.py": "def test_views():\n    assert True\n",
        "target/surefire-reports/TEST-Layers.xml": '<testsuite><testcase name="layers"/></testsuite>',
        "build.log": "BUILD SUCCESS\n",
        "event.json": json.dumps({"repository": {"default_branch": "main"}}),
    }
    for name, text in files.items():
        (reader.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (reader.folder / name).write_text(text)
    commit = "git init -q && git -c user.name=Ana -c user.email=ana@example.com commit -qm Start --allow-empty"
    subprocess.run(commit, shell=True, cwd=reader.folder, env=reader.environment, check=True)
    reader.environment["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    yield
    assert "Recorded layers: pass" in reader.output
    assert "not recorded" not in reader.output.lower()
    _run_recipes(reader)


def _run_recipes(reader):
    """Each recipe's last step, with the variables of its system and the key that the page has just issued."""
    github, gitlab = (block for block in blocks("ci.md") if block.language == "yaml")
    step = yaml.safe_load(github.text)["jobs"]["architecture"]["steps"][-1]
    job = yaml.safe_load(gitlab.text)["architecture"]
    (token,) = (
        line
        for line in reader.output.splitlines()
        if line.startswith(reader.environment["CORTEX_TOKEN"][:4]) and " " not in line
    )
    reader.placeholders["${{ secrets.CORTEX_TOKEN }}"] = token
    on_github = {"GITHUB_ACTIONS": "true", "GITHUB_REF": "refs/heads/main", "GITHUB_EVENT_PATH": "event.json"}
    on_gitlab = {"GITLAB_CI": "true", "CI_COMMIT_BRANCH": "main", "CI_DEFAULT_BRANCH": "main", "CORTEX_TOKEN": token}
    for block, variables, command in [
        (github, on_github | step["env"], step["run"]),
        (gitlab, on_gitlab | job["variables"], job["script"][-1]),
    ]:
        before = reader.output
        settings = " ".join(f"{name}='{value}'" for name, value in variables.items())
        reader.paste(replace(block, language="sh", text=f"{settings} {command}"))
        assert "Recorded no-orm-in-views: pass, on ADR-0042" in reader.output.removeprefix(before)

"""Someone who pastes a page's examples, in order, into one shell and one Python prompt."""

import ast
import asyncio
import os
import select
import shlex
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, suppress
from functools import cached_property
from unittest.mock import patch

import httpx

from tests.runtime.server import PATIENCE_SECONDS


class Reader:
    """Before the first block, a page's set-up may add to `environment`, `placeholders`, `names` and `folder`."""

    def __init__(self, server, folder, environment):
        self.server, self.folder, self.environment = server, folder, environment
        self.placeholders = {"http://127.0.0.1:8000": server.url, "https://cortex.example.com": server.url}
        self.names = {"__name__": "__main__"}
        self._log = folder.with_name("output")

    @property
    def output(self):
        """What the shell has printed."""
        return self._log.read_text(errors="replace")

    def api(self, method, path, **options):
        key = {"Authorization": f"Bearer {self.environment['CORTEX_TOKEN']}"}
        response = httpx.request(method, f"{self.server.url}/api/v2{path}", headers=key, trust_env=False, **options)
        assert response.is_success, response.text
        return response.json()["data"]

    def paste(self, block):
        text = block.text
        for placeholder, value in self.placeholders.items():
            text = text.replace(placeholder, value)
        {"sh": self._in_shell, "python": self._in_python}[block.language](block, text)

    def close(self):
        if "_shell" in vars(self):
            with suppress(ProcessLookupError):
                os.killpg(self._shell.pid, signal.SIGKILL)
            self._shell.communicate()

    @cached_property
    def _shell(self):
        return subprocess.Popen(
            ["bash", "-euo", "pipefail"],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def _in_shell(self, block, text):
        script, exported = self._log.with_name("block.sh"), self._log.with_name("exported")
        script.write_text(text)
        source, log, dump = (shlex.quote(str(path)) for path in (script, self._log, exported))
        print(f". {source} </dev/null >>{log} 2>&1; env -0 >{dump}; echo done", file=self._shell.stdin, flush=True)
        answered, _, _ = select.select([self._shell.stdout], [], [], PATIENCE_SECONDS)
        assert answered, f"{block} never ended:\n{self.output}"
        assert self._shell.stdout.readline() == "done\n", f"{block} failed:\n{self.output}"
        self.environment = dict(pair.split("=", 1) for pair in exported.read_text().split("\0") if pair)

    def _in_python(self, block, text):
        # The padding makes a traceback point at the page's own line.
        code = compile("\n" * block.line + text, block.page, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)

        def run():
            if awaiting := eval(code, self.names):
                asyncio.run(awaiting)

        # In a thread, since the browser tests may have left an event loop running in this one.
        with chdir(self.folder), patch.dict(os.environ, self.environment, clear=True), ThreadPoolExecutor() as thread:
            thread.submit(run).result()

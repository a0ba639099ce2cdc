"""The MCP SDK's own client, talking to a real `cortex mcp` that was started as the manual says."""

import json
import os
import tomllib
from contextlib import contextmanager
from pathlib import Path

from anyio.from_thread import start_blocking_portal
from markdown_it import MarkdownIt
from mcp import Client, StdioServerParameters

from tests.runtime.server import CORTEX, PATIENCE_SECONDS

PAGE = Path(__file__).parents[2] / "docs" / "mcp.md"


def examples(language):
    tokens = MarkdownIt().parse(PAGE.read_text())
    return [token.content for token in tokens if token.type == "fence" and token.info == language]


def configuration(language, url, key):
    text = examples(language)[0].replace("https://cortex.example.com", url).replace("YOUR_KEY", key)
    return (json.loads(text)["mcpServers"] if language == "json" else tomllib.loads(text)["mcp_servers"])["cortex"]


class Agent:
    def __init__(self, portal, client):
        self._portal, self._client = portal, client

    def tools(self):
        return self._portal.call(self._client.list_tools).tools

    def result(self, tool, /, **arguments):
        return self._portal.call(self._client.call_tool, tool, arguments)

    def text(self, tool, /, **arguments):
        result = self.result(tool, **arguments)
        assert not result.is_error, result.content
        return result.content[0].text

    def call(self, tool, /, **arguments):
        return json.loads(self.text(tool, **arguments))

    def refusal(self, tool, /, **arguments):
        result = self.result(tool, **arguments)
        assert result.is_error, result.content
        return result.content[0].text.removeprefix(f"Error executing tool {tool}: ")

    def code(self, tool, /, **arguments):
        return self.refusal(tool, **arguments).partition(":")[0]


@contextmanager
def running_agent(config, folder, **options):
    environment = {"PATH": f"{CORTEX.parent}{os.pathsep}{os.environ['PATH']}", **config["env"]}
    command = StdioServerParameters(**config | {"env": environment}, cwd=folder)
    client = Client(command, read_timeout_seconds=PATIENCE_SECONDS, **options)
    with start_blocking_portal() as portal, portal.wrap_async_context_manager(client):
        yield Agent(portal, client)

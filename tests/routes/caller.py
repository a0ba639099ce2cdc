"""Sends a rule's request as one of the stage's callers, and tells what came of it."""

import json
import re
from copy import deepcopy
from http.cookies import SimpleCookie
from typing import NamedTuple

from django.apps import apps
from django.core.files.base import ContentFile
from django.db import connection
from django.test import Client

from tests.routes.rules import ALLOWED, SIGN_IN
from tests.routes.stage import rolled_back

# Even a refused request may note its session's workspace, or that its key was used.
BOOKKEEPING = {"sessions.Session": None, "accounts.ApiKey": "id, revoked_at"}
WRITE = re.compile(r'(?:INTO|UPDATE|DELETE\s+FROM)\s+"?(\w+)')


class Visit(NamedTuple):
    outcome: str
    text: str
    changed: list[str]


class Caller:
    def __init__(self, stage):
        self.stage, self.client = stage, Client()
        self.keys, self.cookies = {"anonymous": {}}, {"anonymous": SimpleCookie()}
        for name, actor in stage.callers.items():
            self.keys[name] = {"Authorization": f"Bearer {stage.team.key(actor)}"}
            self.client.cookies = self.cookies[name] = SimpleCookie()
            self.client.force_login(actor.principal)
        self.queries = dict(_query_for_each_table())
        self.before = {table: self._rows(table) for table in self.queries}

    def visit(self, rule, name):
        statements = []

        def note(execute, sql, *arguments):
            statements.append(sql)
            return execute(sql, *arguments)

        with rolled_back():
            with connection.execute_wrapper(note):
                response = self._send(rule, name)
                text = b"".join(response).decode(errors="replace")
            written = self.queries.keys() & set(WRITE.findall(" ".join(statements)))
            changed = sorted(table for table in written if self._rows(table) != self.before[table])
        return Visit(_outcome(response), text, changed)

    def _send(self, rule, name):
        address, body, headers = self.stage.address(rule), self.stage.fill(rule.body), self.stage.fill(rule.headers)
        if address.startswith("/api/"):
            self.client.cookies = SimpleCookie()
            content = body if isinstance(body, bytes) else json.dumps(body) if body else b""
            content_type = headers.pop("Content-Type", "application/json")
            return self.client.generic(rule.method, address, content, content_type, headers=headers | self.keys[name])
        self.client.cookies = deepcopy(self.cookies[name])
        if rule.method != "POST":
            return self.client.generic(rule.method, address)
        files = {field: ContentFile(value, "notes.md") for field, value in body.items() if isinstance(value, bytes)}
        return self.client.post(address, body | files)

    def _rows(self, table):
        with connection.cursor() as cursor:
            cursor.execute(self.queries[table])
            return set(cursor.fetchall())


def _query_for_each_table():
    """A row's `ctid` is its place on disk, which every update changes."""
    for model in apps.get_models(include_auto_created=True):
        table = model._meta.db_table
        if columns := BOOKKEEPING.get(model._meta.label, "ctid"):
            yield table, f"SELECT {columns} FROM {table}"


def _outcome(response):
    if response.get("Location", "").startswith("/sign-in?next="):
        return SIGN_IN
    if response.status_code < 400:
        return ALLOWED
    is_json = response.content and response.get("Content-Type") == "application/json"
    return f"{response.status_code} {response.json()['error']['code']}" if is_json else str(response.status_code)

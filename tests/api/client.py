import json
from functools import cache

from django.test import Client
from jsonschema import Draft202012Validator

from cortex.accounts.actor import ALL_SCOPES
from cortex.api.public import openapi


@cache
def _validator(operation_id, status):
    operations = {op["operationId"]: op for methods in openapi()["paths"].values() for op in methods.values()}
    response = operations[operation_id]["responses"][str(status)]
    schema = response["content"]["application/json"]["schema"]
    return Draft202012Validator({**schema, "components": openapi()["components"]})


class Answer:
    def __init__(self, response):
        self.status = response.status_code
        self.headers = response.headers
        if response.streaming:
            self.content, self.text, self.body = response.getvalue(), "", None
            return
        self.text = response.content.decode()
        self.body = response.json() if response.content else None

    @property
    def data(self):
        assert self.status in (200, 201), self.text
        return self.body["data"]

    @property
    def ids(self):
        return [row["id"] for row in self.data]

    @property
    def refusal(self):
        assert self.status >= 400, self.text
        return self.status, self.body["error"]["code"]

    @property
    def bad_fields(self):
        assert self.refusal == (400, "VALIDATION_ERROR")
        return [detail["field"] for detail in self.body["error"]["details"]]


class Api:
    """Calls the API with one key. Every answer is checked against the OpenAPI schema on its way."""

    def __init__(self, key=None):
        self.headers = {"Authorization": f"Bearer {key}"} if key else {}

    @classmethod
    def of(cls, team, actor, scopes=ALL_SCOPES):
        return cls(team.key(actor, scopes))

    def get(self, path, **query):
        return self.send("GET", path, query=query)

    def post(self, path, body=None, **options):
        return self.send("POST", path, body, **options)

    def patch(self, path, body=None, **options):
        return self.send("PATCH", path, body, **options)

    def delete(self, path, **options):
        return self.send("DELETE", path, **options)

    def send(self, method, path, body=None, *, query=None, headers=None, content_type="application/json"):
        content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        response = Client().generic(
            method,
            f"/api/v2{path}",
            content,
            content_type,
            headers=self.headers | (headers or {}),
            query_params=query,
        )
        answer = Answer(response)
        view = getattr(response.resolver_match.func, "cls", None)
        if answer.body and (operation := getattr(getattr(view, method.lower(), None), "operation", None)):
            _validator(operation.id, answer.status).validate(answer.body)
        return answer

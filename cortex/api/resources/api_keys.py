from typing import Any

from cortex.accounts import names
from cortex.accounts.actions.api_keys import create_api_key, revoke_api_key
from cortex.accounts.models import ApiKey, Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import accounts as shapes
from cortex.core.pagination import NEWEST_FIRST, paginate


class NewApiKey(fields.Body):
    name = fields.String(names.NAME, default="API key")
    scopes = fields.Array(
        child=fields.Choice(Scope.values),
        min_length=1,
        max_length=len(Scope),
        required=False,
        help_text="By default, all but `review` and `admin`. The calling key must have each of them.",
    )
    expires_at = fields.Timestamp(required=False, allow_null=True)
    principal_id = fields.Id(required=False, help_text="An agent that one manages. By default, oneself.")


class ApiKeys(Endpoint):
    @operation("listApiKeys", Scope.READ, query=fields.PageQuery)
    def get(self, **page: Any) -> Paged[shapes.ApiKey]:
        """List one's own keys, and those of the agents that one manages."""
        return Paged(paginate(ApiKey.objects.visible_to(self.actor), NEWEST_FIRST, **page), shapes.api_key)

    @operation("createApiKey", Scope.ADMIN, body=NewApiKey, status=201, secrets=("key",))
    def post(self, **values: Any) -> shapes.IssuedApiKey:
        """Issue a key."""
        key, secret = create_api_key(actor=self.actor, **values)
        return {**shapes.api_key(key), "key": secret}


class OneApiKey(Endpoint):
    @operation("revokeApiKey", Scope.ADMIN)
    def delete(self, key_id: str) -> None:
        """Revoke a key."""
        revoke_api_key(actor=self.actor, key_id=key_id)

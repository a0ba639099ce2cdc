from typing import TYPE_CHECKING, Self

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from cortex.accounts.models.principal import Principal
from cortex.core.ids import primary_id

if TYPE_CHECKING:
    from cortex.accounts.actor import Actor


class Scope(models.TextChoices):
    READ = "read"
    WRITE_OBSERVATIONS = "write:observations"
    WRITE_THREADS = "write:threads"
    WRITE_ARTIFACTS = "write:artifacts"
    REVIEW = "review"
    ADMIN = "admin"


class ApiKeyQuerySet(models.QuerySet["ApiKey"]):
    def visible_to(self, actor: "Actor") -> Self:
        """One's own keys, and those of the agents that one manages."""
        if actor.is_system:
            return self.all()
        return self.filter(models.Q(principal_id=actor.id) | models.Q(principal__in=actor.managed_agents()))


class ApiKey(models.Model):
    id = primary_id("key")
    principal = models.ForeignKey(Principal, models.CASCADE, related_name="api_keys")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=12, help_text="The key's first characters, to tell keys apart.")
    digest = models.CharField(max_length=64, unique=True)
    scopes = ArrayField(models.CharField(max_length=20, choices=Scope))
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)

    objects = ApiKeyQuerySet.as_manager()

    @property
    def is_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class SetupLink(models.Model):
    """A link that creates the first admin. All of them stop working once there is one."""

    digest = models.CharField(max_length=64, primary_key=True)
    created_at = models.DateTimeField(default=timezone.now)

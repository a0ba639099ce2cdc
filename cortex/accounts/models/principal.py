from typing import TYPE_CHECKING, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils import timezone

from cortex.core.ids import primary_id

if TYPE_CHECKING:
    from cortex.accounts.actor import Actor

SYSTEM_ID = "principal_" + "0" * 26
SYSTEM_HANDLE = "system"


class PrincipalManager(BaseUserManager["Principal"]):
    def get_by_natural_key(self, username: str | None) -> "Principal":
        return self.get(handle=(username or "").lower())

    def system(self) -> "Principal":
        defaults = {"handle": SYSTEM_HANDLE, "display_name": "Cortex", "kind": Principal.Kind.SYSTEM, "password": "!"}
        return self.get_or_create(id=SYSTEM_ID, defaults=defaults)[0]

    def visible_to(self, actor: "Actor") -> models.QuerySet["Principal"]:
        """Oneself, and those with whom one shares a workspace."""
        if actor.is_system:
            return self.all()
        colleagues = self.filter(memberships__workspace_id__in=list(actor.memberships))
        return self.filter(Q(id=actor.id) | Q(id__in=colleagues.values("id")))


class Principal(AbstractBaseUser):
    """Whoever acts: a person, a program with an API key, or Cortex's own command line."""

    class Kind(models.TextChoices):
        HUMAN = "human"
        AGENT = "agent"
        SYSTEM = "system"

    id = primary_id("principal")
    handle = models.CharField(max_length=40, unique=True)
    display_name = models.CharField(max_length=100)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.HUMAN)
    email = models.EmailField(blank=True)
    time_zone = models.CharField(max_length=64, blank=True, help_text="Blank means the workspace's.")
    is_active = models.BooleanField(default=True)
    is_first_admin = models.BooleanField(default=False)
    is_sample = models.BooleanField(default=False, help_text="Invented, for the sample workspace.")
    created_at = models.DateTimeField(default=timezone.now)

    objects: ClassVar[PrincipalManager] = PrincipalManager()

    USERNAME_FIELD = "handle"
    EMAIL_FIELD = "email"

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(handle=Lower("handle")), name="handle_is_lower_case"),
            models.UniqueConstraint(Lower("email"), condition=~Q(email=""), name="one_principal_per_email"),
            models.UniqueConstraint("is_first_admin", condition=Q(is_first_admin=True), name="one_first_admin"),
        ]

    def __str__(self) -> str:
        return self.display_name

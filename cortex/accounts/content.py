from django.db import models
from django.utils import timezone

from cortex.accounts.models import Principal, Workspace
from cortex.core.sensitivity import Sensitivity


class Content(models.Model):
    """Something that a member wrote. It carries all that decides who may see it."""

    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+", db_index=False)
    sensitivity = models.CharField(max_length=10, choices=Sensitivity, default=Sensitivity.NORMAL)
    created_by = models.ForeignKey(Principal, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    @property
    def is_sensitive(self) -> bool:
        return self.sensitivity == Sensitivity.SENSITIVE

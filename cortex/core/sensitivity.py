from django.db import models


class Sensitivity(models.TextChoices):
    NORMAL = "normal"
    SENSITIVE = "sensitive"

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db import models

from artifacts.models.artifact import Artifact


class SearchEntry(models.Model):
    """An artifact's words. In a table of its own, so that a vote or a view never rewrites the text index."""

    artifact = models.OneToOneField(Artifact, models.CASCADE, primary_key=True, related_name="search_entry")
    vector = SearchVectorField()
    index_version = models.PositiveSmallIntegerField()

    class Meta:
        indexes = [GinIndex(fields=["vector"], name="search_by_word")]

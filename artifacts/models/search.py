from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db import models

from artifacts.models.artifact import Artifact
from cortex.accounts.models import Workspace
from cortex.assets.models import AssetVersion


class SearchEntry(models.Model):
    """An artifact's words. In a table of its own, so that a vote or a view never rewrites the text index."""

    artifact = models.OneToOneField(Artifact, models.CASCADE, primary_key=True, related_name="search_entry")
    vector = SearchVectorField()
    index_version = models.PositiveSmallIntegerField()

    class Meta:
        # Every search reads all of the pending list, and a long one makes the planner shun the index.
        indexes = [GinIndex(fields=["vector"], name="search_by_word", gin_pending_list_limit=64)]


class SearchHeading(models.Model):
    """The words of an entry's title, key and tags. They fit in the row, while a whole entry is slow to fetch."""

    artifact = models.OneToOneField(Artifact, models.CASCADE, primary_key=True, related_name="search_heading")
    vector = SearchVectorField()

    class Meta:
        indexes = [GinIndex(fields=["vector"], name="heading_by_word", fastupdate=False)]


class FileText(models.Model):
    """The start of a file's text, so that indexing an artifact never reads a file."""

    version = models.OneToOneField(AssetVersion, models.CASCADE, primary_key=True, related_name="searched_text")
    text = models.TextField(blank=True)
    times_due = models.PositiveIntegerField(default=0, help_text="New projections since the text was last read.")

    class Meta:
        indexes = [models.Index(fields=["version"], condition=models.Q(times_due__gt=0), name="file_texts_due")]


class TitleWord(models.Model):
    """A word that some title has had, sensitive or not. Never show one without finding it in a visible title."""

    id = models.BigAutoField(primary_key=True)
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+", db_index=False)
    word = models.TextField()
    keys = ArrayField(models.TextField())

    class Meta:
        # Not unique: a rare duplicate does no harm, while two writers of the same new words could deadlock.
        indexes = [
            models.Index(fields=["workspace", "word"], name="title_word_by_spelling"),
            GinIndex(fields=["keys"], name="title_word_by_key"),
        ]

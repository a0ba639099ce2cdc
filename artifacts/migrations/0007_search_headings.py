import django.contrib.postgres.indexes
import django.contrib.postgres.search
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("artifacts", "0006_files")]

    operations = [
        # Removing the index and adding it again would take minutes in a large installation.
        migrations.RunSQL(
            "ALTER INDEX search_by_word SET (gin_pending_list_limit = 64)",
            "ALTER INDEX search_by_word RESET (gin_pending_list_limit)",
            state_operations=[
                migrations.RemoveIndex(model_name="searchentry", name="search_by_word"),
                migrations.AddIndex(
                    model_name="searchentry",
                    index=django.contrib.postgres.indexes.GinIndex(
                        fields=["vector"], gin_pending_list_limit=64, name="search_by_word"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SearchHeading",
            fields=[
                (
                    "artifact",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="search_heading",
                        serialize=False,
                        to="artifacts.artifact",
                    ),
                ),
                ("vector", django.contrib.postgres.search.SearchVectorField()),
            ],
        ),
        migrations.RunSQL(
            """
            INSERT INTO artifacts_searchheading (artifact_id, vector)
            SELECT artifact_id, ts_filter(vector, '{a,b}') FROM artifacts_searchentry;
            ANALYZE artifacts_searchheading
            """,
            migrations.RunSQL.noop,
        ),
        migrations.AddIndex(
            model_name="searchheading",
            index=django.contrib.postgres.indexes.GinIndex(fastupdate=False, fields=["vector"], name="heading_by_word"),
        ),
    ]

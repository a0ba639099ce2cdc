from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("artifacts", "0002_overtaken_readings"),
        ("discussions", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="artifact",
            name="is_flagged",
            field=models.BooleanField(
                db_default=False, default=False, help_text="It has a flag that no review cleared."
            ),
        ),
        migrations.AddIndex(
            model_name="artifact",
            index=models.Index(
                condition=models.Q(("is_flagged", True)),
                fields=["workspace"],
                include=("sensitivity", "type", "subcortex", "owner", "status", "review_by_date"),
                name="count_flagged",
            ),
        ),
        # Last, since PostgreSQL builds no index while the checks that this defers are waiting.
        migrations.RunSQL(
            """
            UPDATE artifacts_artifact SET is_flagged = true
            WHERE id IN (SELECT artifact_id FROM artifacts_flag WHERE NOT is_reviewed)
            """,
            migrations.RunSQL.noop,
        ),
    ]

import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("artifacts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="reading",
            name="recent_readings",
        ),
        migrations.AddField(
            model_name="reading",
            name="overtaken_at",
            field=models.DateTimeField(help_text="The last edit or retirement that left it behind.", null=True),
        ),
        migrations.AddIndex(
            model_name="reading",
            index=models.Index(
                condition=models.Q(("overtaken_at__isnull", False)),
                fields=["principal", "-overtaken_at", "artifact"],
                name="overtaken_readings",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="artifact",
            trigger=pgtrigger.compiler.Trigger(
                name="overtake_readings",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."accepted_version_id" IS DISTINCT FROM (NEW."accepted_version_id") OR OLD."status" IS DISTINCT FROM (NEW."status") OR OLD."version" IS DISTINCT FROM (NEW."version"))',
                    func="\n            UPDATE artifacts_reading SET overtaken_at = NEW.updated_at\n            WHERE artifact_id = NEW.id AND (version < NEW.version OR NEW.status IN ('superseded', 'deprecated'));\n            RETURN NULL;\n        ",
                    hash="d388f7666af208af9397b18fca60cc7d7724c912",
                    operation="UPDATE",
                    pgid="pgtrigger_overtake_readings_47f57",
                    table="artifacts_artifact",
                    when="AFTER",
                ),
            ),
        ),
        # Last, since PostgreSQL builds no index while the checks that this defers are waiting.
        migrations.RunSQL(
            """
            UPDATE artifacts_reading r SET overtaken_at = a.updated_at FROM artifacts_artifact a
            WHERE a.id = r.artifact_id AND (r.version < a.version OR a.status IN ('superseded', 'deprecated'))
            """,
            migrations.RunSQL.noop,
        ),
    ]

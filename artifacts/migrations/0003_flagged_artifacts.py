import django.db.models.deletion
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
        migrations.CreateModel(
            name="FlagChange",
            fields=[
                ("id", models.BigAutoField(primary_key=True, serialize=False)),
            ],
        ),
        migrations.AddField(
            model_name="artifact",
            name="is_flagged",
            field=models.BooleanField(db_default=False, default=False, help_text="For counting. See FlagChange."),
        ),
        migrations.AddIndex(
            model_name="artifact",
            index=models.Index(
                condition=models.Q(("is_flagged", True)),
                fields=["workspace"],
                include=("sensitivity", "type", "subcortex", "owner", "status", "review_by_date", "id"),
                name="count_flagged",
            ),
        ),
        migrations.AddField(
            model_name="flagchange",
            name="artifact",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="artifacts.artifact"
            ),
        ),
        migrations.RunSQL(
            "INSERT INTO artifacts_flagchange (artifact_id) SELECT DISTINCT artifact_id FROM artifacts_flag",
            migrations.RunSQL.noop,
        ),
    ]

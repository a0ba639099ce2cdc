from django.db import migrations, models

import cortex.core.ids


class Migration(migrations.Migration):
    dependencies = [("accounts", "0004_health")]

    operations = [
        migrations.CreateModel(
            name="RateWindow",
            fields=[
                (
                    "principal_id",
                    cortex.core.ids.IdField(db_collation="C", max_length=40, primary_key=True, serialize=False),
                ),
                ("ends_at", models.BigIntegerField(help_text="Unix time.")),
                ("count", models.PositiveIntegerField()),
            ],
        ),
        migrations.RunSQL("ALTER TABLE accounts_ratewindow SET UNLOGGED", migrations.RunSQL.noop),
    ]

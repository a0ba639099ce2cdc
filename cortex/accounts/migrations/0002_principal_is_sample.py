from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="principal",
            name="is_sample",
            field=models.BooleanField(default=False, help_text="Invented, for the sample workspace."),
        ),
    ]

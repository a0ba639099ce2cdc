from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("api", "0002_stored_response_path")]

    operations = [migrations.DeleteModel(name="RateWindow")]

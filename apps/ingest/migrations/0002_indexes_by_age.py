from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ingest", "0001_initial"),
        ("sites", "0002_unchangeable_record"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="storedfile",
            name="ingest_stor_site_id_a7a5a8_idx",
        ),
        migrations.AddIndex(
            model_name="storedfile",
            index=models.Index(fields=["site", "opening", "id"], name="ingest_stor_site_id_106bdf_idx"),
        ),
        migrations.AddIndex(
            model_name="upload",
            index=models.Index(fields=["source", "id"], name="ingest_uplo_source__95d126_idx"),
        ),
    ]

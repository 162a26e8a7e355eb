from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("labs", "0005_directory_stamp")]

    operations = [
        migrations.AddField("storedfile", "is_original", models.BooleanField(db_default=False, default=False)),
    ]

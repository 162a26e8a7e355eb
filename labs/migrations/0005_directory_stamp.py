from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("labs", "0004_api_tokens")]

    operations = [
        migrations.AddField(
            model_name="audithead",
            name="directory_stamp",
            field=models.CharField(default="start", max_length=64),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("protocols", "0004_fill_search_text")]

    operations = [
        migrations.AddField("publication", name, models.TextField(default=""), preserve_default=False)
        for name in ("client_name", "client_inn")
    ]

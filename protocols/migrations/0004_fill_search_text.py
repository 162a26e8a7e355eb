from django.db import migrations


class Migration(migrations.Migration):
    """Databases and backups record this name. The search text is filled by 0006."""

    dependencies = [("protocols", "0003_register")]

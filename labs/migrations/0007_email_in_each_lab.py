from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labs", "0006_original_files"),
    ]

    operations = [
        migrations.AlterField(
            model_name="member",
            name="email",
            field=models.EmailField(db_index=True, max_length=254, verbose_name="Email"),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(fields=("lab", "email"), name="email_once_in_a_lab"),
        ),
    ]

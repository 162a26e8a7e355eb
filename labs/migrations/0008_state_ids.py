import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labs", "0007_email_in_each_lab"),
    ]

    operations = [
        migrations.AddField(
            model_name="client",
            name="kind",
            field=models.CharField(
                blank=True,
                choices=[
                    ("company", "Company"),
                    ("sole_trader", "Sole trader"),
                    ("foreign", "Foreign company"),
                    ("person", "Private person"),
                ],
                db_default="",
                default="",
                max_length=12,
                verbose_name="Kind of client",
            ),
        ),
        migrations.AddField(
            model_name="member",
            name="portal_id",
            field=models.PositiveIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(2147483647)],
                verbose_name="Id on the accreditation portal",
            ),
        ),
    ]

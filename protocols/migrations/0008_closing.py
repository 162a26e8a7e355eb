from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("protocols", "0007_repeated_readings"),
    ]

    operations = [
        migrations.AddField(
            model_name="protocol",
            name="closed_on",
            field=models.DateField(null=True, verbose_name="Date of cancelling or voiding"),
        ),
        migrations.AddField(
            model_name="protocol",
            name="closing_reason",
            field=models.TextField(blank=True, db_default="", verbose_name="Reason for cancelling or voiding"),
        ),
        migrations.AlterField(
            model_name="protocol",
            name="state",
            field=models.CharField(
                choices=[
                    ("draft", "Draft"),
                    ("in_review", "In review"),
                    ("returned", "Returned"),
                    ("approved", "Approved"),
                    ("failed", "Issue failed"),
                    ("issued", "Issued"),
                    ("superseded", "Superseded"),
                    ("withdrawn", "Withdrawn"),
                    ("cancelled", "Cancelled"),
                    ("voided", "Voided"),
                ],
                default="draft",
                max_length=12,
                verbose_name="Status",
            ),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0006_instrument_fitness"),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="portal_id",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="Id on the accreditation portal"),
        ),
        migrations.AddField(
            model_name="instrument",
            name="type_number",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=20,
                verbose_name="Number of the type in the state register",
            ),
        ),
    ]

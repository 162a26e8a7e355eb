import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labs", "0008_state_ids"),
        ("measurements", "0008_templates_and_reasons"),
    ]

    operations = [
        migrations.CreateModel(
            name="RegisterTurn",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("until", models.DateTimeField()),
            ],
        ),
        migrations.AddField(
            model_name="instrument",
            name="unfit_on",
            field=models.DateField(editable=False, null=True, verbose_name="Found unfit, according to Arshin"),
        ),
        migrations.CreateModel(
            name="RegisterLookup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("serial", models.TextField()),
                ("type_number", models.TextField()),
                ("due_at", models.DateTimeField(db_index=True)),
                ("awaited", models.BooleanField(default=True)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("done", "Done"),
                            ("partial", "Partial"),
                            ("too_many", "Too Many"),
                            ("failed", "Failed"),
                        ],
                        max_length=10,
                    ),
                ),
                ("failures", models.PositiveSmallIntegerField(default=0)),
                ("answered_at", models.DateTimeField(null=True)),
                ("records", models.JSONField(default=list)),
                (
                    "instrument",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="measurements.instrument"
                    ),
                ),
                (
                    "lab",
                    models.ForeignKey(
                        editable=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="labs.lab"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]

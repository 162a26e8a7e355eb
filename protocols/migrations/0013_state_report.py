import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labs", "0008_state_ids"),
        ("protocols", "0012_look"),
    ]

    operations = [
        migrations.AddField(
            model_name="submission",
            name="printed_to_tenths",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.CreateModel(
            name="PortalMethod",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("method", models.CharField(max_length=40, verbose_name="Method")),
                (
                    "document_id",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(2147483647)],
                        verbose_name="Id of the method's document (DocNameId)",
                    ),
                ),
                (
                    "technique_id",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(2147483647)],
                        verbose_name="Id of the technique (DocNameMethodikId)",
                    ),
                ),
                (
                    "object_type_id",
                    models.PositiveIntegerField(
                        default=8,
                        validators=[django.core.validators.MaxValueValidator(2147483647)],
                        verbose_name="Id of the kind of object (TypeObjectId)",
                    ),
                ),
                (
                    "object_name",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="The object, as the scope of accreditation words it"
                    ),
                ),
                ("governing_only", models.BooleanField(default=False, verbose_name="Report only the governing point")),
                (
                    "lab",
                    models.ForeignKey(
                        editable=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="labs.lab"
                    ),
                ),
            ],
            options={
                "verbose_name": "A method in the state report",
                "constraints": [models.UniqueConstraint(fields=("lab", "method"), name="one_portal_row_per_method")],
            },
        ),
    ]

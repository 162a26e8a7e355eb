import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labs", "0005_directory_stamp"),
        ("protocols", "0006_fill_printed_client"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ReadingMark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=16)),
            ],
        ),
        migrations.AddField(
            model_name="submission",
            name="marked",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AlterField(
            model_name="submission",
            name="decision",
            field=models.CharField(
                blank=True,
                choices=[
                    ("returned", "Returned"),
                    ("recalled", "Taken back"),
                    ("approved", "Approved"),
                    ("recalculated", "Recalculated by the newest version"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(condition=models.Q(("marked", False)), fields=["marked"], name="awaiting_marks"),
        ),
        migrations.AddField(
            model_name="readingmark",
            name="lab",
            field=models.ForeignKey(
                editable=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="labs.lab"
            ),
        ),
        migrations.AddField(
            model_name="readingmark",
            name="submission",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="protocols.submission"
            ),
        ),
        migrations.AddIndex(
            model_name="readingmark",
            index=models.Index(fields=["lab", "digest"], name="marks_by_digest"),
        ),
    ]

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labs", "0007_email_in_each_lab"),
        ("measurements", "0006_instrument_fitness"),
        ("protocols", "0008_closing"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="protocol",
            name="assignee",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="Assignee",
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="due_on",
            field=models.DateField(blank=True, null=True, verbose_name="Due date"),
        ),
        migrations.AddField(
            model_name="protocol",
            name="next_job",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="protocols.protocol",
                verbose_name="Next job",
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="repeat_months",
            field=models.PositiveSmallIntegerField(
                blank=True,
                choices=[(1, "Every month"), (3, "Every quarter"), (6, "Every six months"), (12, "Every year")],
                null=True,
                verbose_name="Recurs",
            ),
        ),
        migrations.AddIndex(
            model_name="protocol",
            index=models.Index(
                condition=models.Q(("due_on__isnull", False)), fields=["lab", "state", "due_on"], name="due"
            ),
        ),
        migrations.AddIndex(
            model_name="protocol",
            index=models.Index(
                condition=models.Q(("repeat_months__isnull", False)), fields=["due_on"], name="recurring"
            ),
        ),
    ]

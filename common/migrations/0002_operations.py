from datetime import time
import django.core.validators
from decimal import Decimal
from django.db import migrations, models


def schedule_backups(apps, schema_editor):
    apps.get_model("common", "Schedule").objects.get_or_create(
        kind="backup", defaults={"name": "Backup", "frequency": "daily", "at": time(0, 30)}
    )


class Migration(migrations.Migration):

    dependencies = [
        ('common', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='NumberFloor',
            fields=[
                ('series', models.CharField(max_length=100, primary_key=True, serialize=False)),
                ('last', models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name='Sign',
            fields=[
                ('name', models.CharField(choices=[('worker', 'Worker'), ('scheduler', 'Scheduler'), ('backup', 'Backup')], max_length=20, primary_key=True, serialize=False)),
                ('at', models.DateTimeField()),
                ('detail', models.TextField(blank=True)),
            ],
        ),
        migrations.AddField(
            model_name='apitoken',
            name='expires_at',
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name='apitoken',
            name='last_used_at',
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name='company',
            name='receipt_tolerance',
            field=models.DecimalField(decimal_places=6, default=Decimal('0.1'), help_text='At 0.1, receiving over 10% more than was ordered needs an approval limit that covers it.', max_digits=24, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)]),
        ),
        migrations.AddField(
            model_name='run',
            name='attempt',
            field=models.PositiveSmallIntegerField(default=1),
        ),
        migrations.AddField(
            model_name='run',
            name='not_before',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='run',
            name='warning_locations',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='user',
            name='limited',
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.RunPython(schedule_backups, migrations.RunPython.noop),
    ]

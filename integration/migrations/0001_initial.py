import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('common', '0003_erp'),
        ('inventory', '0004_erp'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Match',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('book', models.CharField(choices=[('purchase', 'Purchase'), ('transfer', 'Transfer'), ('work', 'Work order')], max_length=10)),
                ('ours', models.BigIntegerField(db_index=True)),
                ('theirs', models.BigIntegerField(db_index=True, null=True)),
                ('how', models.CharField(choices=[('reference', 'Reference'), ('likeness', 'Likeness'), ('guess', 'Guess'), ('missing', 'Missing')], max_length=10)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name='Connection',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200)),
                ('kind', models.CharField(max_length=40)),
                ('settings', models.JSONField(default=dict)),
                ('secret', models.TextField(blank=True)),
                ('secret_variable', models.CharField(blank=True, max_length=100)),
                ('hands_back', models.BooleanField(default=True)),
                ('address', models.URLField(blank=True, max_length=500)),
                ('stale_hours', models.PositiveSmallIntegerField(default=36)),
                ('active', models.BooleanField(default=True)),
                ('version', models.PositiveIntegerField(default=1)),
                ('schedule', models.OneToOneField(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='common.schedule')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='Sync',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('as_of', models.DateField()),
                ('started_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('status', models.CharField(choices=[('running', 'Running'), ('succeeded', 'Succeeded'), ('stopped', 'Stopped'), ('failed', 'Failed')], default='running', max_length=10)),
                ('causes', models.JSONField(default=list)),
                ('notes', models.JSONField(default=list)),
                ('arrivals', models.JSONField(default=list)),
                ('connection', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='syncs', to='integration.connection')),
                ('loaded', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='common.import')),
                ('run', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='common.run')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Notice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('book', models.CharField(choices=[('purchase', 'Purchase'), ('transfer', 'Transfer'), ('work', 'Work order')], max_length=10)),
                ('order_id', models.BigIntegerField()),
                ('number', models.CharField(max_length=64)),
                ('kind', models.CharField(choices=[('refused', 'Refused'), ('unsure', 'Same order?'), ('unlisted', 'Not listed'), ('untaken', 'Not taken'), ('changed', 'Changed')], max_length=10)),
                ('text', models.TextField()),
                ('line_ids', models.JSONField(default=list)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('answer', models.CharField(blank=True, db_index=True, max_length=10)),
                ('answered_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('location', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='inventory.location')),
                ('sync', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='notices', to='integration.sync')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Handover',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('book', models.CharField(choices=[('purchase', 'Purchase'), ('transfer', 'Transfer'), ('work', 'Work order')], max_length=10)),
                ('order_id', models.BigIntegerField()),
                ('number', models.CharField(max_length=64)),
                ('stage', models.CharField(choices=[('approved', 'Approved'), ('sending', 'Being sent'), ('sent', 'Sent'), ('taken', 'Taken by the ERP'), ('refused', 'Refused')], default='approved', max_length=10)),
                ('attempt', models.PositiveSmallIntegerField(default=1)),
                ('reason', models.TextField(blank=True)),
                ('known_as', models.TextField(blank=True)),
                ('known_in', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='recognised', to='integration.sync')),
                ('sent_in', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='sent', to='integration.sync')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.AddConstraint(
            model_name='connection',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('name'), name='connection_name'),
        ),
        migrations.AddConstraint(
            model_name='handover',
            constraint=models.UniqueConstraint(fields=('book', 'order_id'), name='handover_once'),
        ),
    ]

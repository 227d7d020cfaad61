import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('inventory', '0003_timeline'),
        ('manufacturing', '0001_initial'),
    ]

    operations = [
        migrations.RemoveField(
            model_name='mrprecord',
            name='supply',
        ),
        migrations.CreateModel(
            name='LateOrder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('is_work_order', models.BooleanField()),
                ('source_id', models.BigIntegerField()),
                ('order', models.CharField(max_length=64)),
                ('line', models.CharField(blank=True, max_length=64)),
                ('customer', models.CharField(blank=True, max_length=200)),
                ('quantity', models.DecimalField(decimal_places=6, max_digits=24)),
                ('value', models.DecimalField(decimal_places=6, max_digits=24)),
                ('due_on', models.DateField()),
                ('expected_on', models.DateField()),
                ('as_it_stands_on', models.DateField()),
                ('can_be_saved', models.BooleanField()),
                ('blocked_by', models.CharField(blank=True, max_length=64)),
                ('reason', models.TextField()),
                ('link', models.CharField(blank=True, max_length=200)),
                ('blocked_at', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='inventory.itemlocation')),
                ('item_location', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='inventory.itemlocation')),
            ],
            options={
                'ordering': ['due_on', 'id'],
            },
        ),
    ]

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('inventory', '0004_erp'),
        ('replenishment', '0003_working_locations'),
    ]

    operations = [
        migrations.CreateModel(
            name='Outlook',
            fields=[
                ('item_location', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='outlook', serialize=False, to='inventory.itemlocation')),
                ('as_of', models.DateField()),
                ('on_hand', models.FloatField()),
                ('on_order', models.FloatField()),
                ('runs_out_on', models.DateField(null=True)),
                ('orders', models.BinaryField()),
                ('vendor_id', models.BigIntegerField()),
                ('source_id', models.BigIntegerField()),
                ('unit_cost', models.FloatField()),
            ],
        ),
        migrations.AddField(
            model_name='proposal',
            name='unneeded',
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.CreateModel(
            name='LineAdvice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('line_version', models.PositiveIntegerField()),
                ('action', models.CharField(choices=[('expedite', 'Expedite'), ('defer', 'Defer'), ('cancel', 'Cancel')], max_length=10)),
                ('doubted', models.BooleanField()),
                ('quantity', models.DecimalField(decimal_places=6, max_digits=24)),
                ('value', models.DecimalField(decimal_places=6, max_digits=24)),
                ('due_on', models.DateField()),
                ('needed_on', models.DateField(null=True)),
                ('reason', models.TextField(blank=True)),
                ('act_on', models.DateField()),
                ('item_location', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='inventory.itemlocation')),
                ('order_line', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='advice', to='inventory.orderline')),
            ],
            options={
                'verbose_name_plural': 'line advice',
                'ordering': ['act_on', 'id'],
            },
        ),
    ]

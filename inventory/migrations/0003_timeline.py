import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('inventory', '0002_operations'),
    ]

    operations = [
        migrations.AddField(
            model_name='customerorderline',
            name='extra',
            field=models.BooleanField(db_default=False, default=False, help_text='It comes on top, and uses up none of the forecast.', verbose_name='extra to the forecast'),
        ),
        migrations.AddField(
            model_name='customerorderline',
            name='shipped_on',
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name='historicalcustomerorderline',
            name='extra',
            field=models.BooleanField(db_default=False, default=False, help_text='It comes on top, and uses up none of the forecast.', verbose_name='extra to the forecast'),
        ),
        migrations.AddField(
            model_name='historicalcustomerorderline',
            name='shipped_on',
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name='historicalitemlocation',
            name='shortage',
            field=models.CharField(blank=True, choices=[('backorder', 'Customers wait'), ('lost', 'The sale is lost')], max_length=30, verbose_name='when out of stock'),
        ),
        migrations.AddField(
            model_name='historicalsettingsgroup',
            name='shortage',
            field=models.CharField(blank=True, choices=[('backorder', 'Customers wait'), ('lost', 'The sale is lost')], max_length=30, verbose_name='when out of stock'),
        ),
        migrations.AddField(
            model_name='itemlocation',
            name='shortage',
            field=models.CharField(blank=True, choices=[('backorder', 'Customers wait'), ('lost', 'The sale is lost')], max_length=30, verbose_name='when out of stock'),
        ),
        migrations.AddField(
            model_name='orderline',
            name='date_fixed',
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name='settingsgroup',
            name='shortage',
            field=models.CharField(blank=True, choices=[('backorder', 'Customers wait'), ('lost', 'The sale is lost')], max_length=30, verbose_name='when out of stock'),
        ),
        migrations.CreateModel(
            name='TimelineOptions',
            fields=[
                ('id', models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                ('consume_back_days', models.PositiveSmallIntegerField(default=7, help_text="An order uses up its own month's forecast, and any this near before it.", validators=[django.core.validators.MaxValueValidator(92)], verbose_name='orders use up forecast, days back')),
                ('consume_forward_days', models.PositiveSmallIntegerField(default=7, help_text='And any this near after it.', validators=[django.core.validators.MaxValueValidator(92)], verbose_name='orders use up forecast, days forward')),
                ('doubt_days', models.PositiveSmallIntegerField(default=60, help_text='A line that is longer overdue is left out of supply.', validators=[django.core.validators.MaxValueValidator(3650)], verbose_name='doubt a line after, days')),
                ('expedite_days', models.PositiveSmallIntegerField(default=2, help_text='A line that is no later than this is left alone, unless an order waits for it.', validators=[django.core.validators.MaxValueValidator(365)], verbose_name='expedite beyond, days')),
                ('defer_days', models.PositiveSmallIntegerField(default=7, help_text='A line that is no earlier than this is left alone.', validators=[django.core.validators.MaxValueValidator(365)], verbose_name='defer beyond, days')),
            ],
            options={
                'verbose_name_plural': 'timeline options',
                'constraints': [models.CheckConstraint(condition=models.Q(('id', 1)), name='timeline_options_single', violation_error_message='There is only one set of options.')],
            },
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('inventory', '0003_timeline'),
    ]

    operations = [
        migrations.AddField(
            model_name='order',
            name='handed_over',
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name='order',
            name='listed',
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name='orderline',
            name='reference',
            field=models.CharField(db_default='', default='', max_length=200),
        ),
    ]

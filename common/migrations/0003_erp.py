from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('common', '0002_operations'),
    ]

    operations = [
        migrations.AddField(
            model_name='company',
            name='erp_address',
            field=models.URLField(db_default='', default='', editable=False, max_length=500),
        ),
        migrations.AddField(
            model_name='company',
            name='erp_data_at',
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name='company',
            name='erp_name',
            field=models.CharField(db_default='', default='', editable=False, max_length=200),
        ),
        migrations.AddField(
            model_name='company',
            name='erp_stale_at',
            field=models.DateTimeField(editable=False, null=True),
        ),
    ]

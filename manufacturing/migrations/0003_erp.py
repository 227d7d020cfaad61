from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('manufacturing', '0002_timeline'),
    ]

    operations = [
        migrations.AddField(
            model_name='workorder',
            name='handed_over',
            field=models.BooleanField(db_default=False, default=False, editable=False),
        ),
        migrations.AddField(
            model_name='workorder',
            name='listed',
            field=models.BooleanField(db_default=False, default=False, editable=False),
        ),
        migrations.AddField(
            model_name='workorder',
            name='reference',
            field=models.CharField(db_default='', default='', editable=False, max_length=200),
        ),
    ]

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fillrate.settings")
app = Celery("fillrate")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()

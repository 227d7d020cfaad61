from celery import shared_task

from quality.services.mailing import alerts_mail


@shared_task(autoretry_for=(OSError,), retry_backoff=30, max_retries=8)
def send_alerts(alert_ids: list[int]) -> None:
    alerts_mail(alert_ids)

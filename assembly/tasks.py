import time

from assembly.models import Balance
from assembly.services.balances import balance_improve
from common.models.roles import SCHEDULERS
from common.services.jobs import Job, job

REPORT_EVERY = 0.5


@job("balance", roles=SCHEDULERS)
def improve_balance(run: Job) -> None:
    balance = Balance.objects.get(pk=run.params["balance"])
    reported_at, stopped = float("-inf"), False

    def stop(share: float, step: str) -> bool:
        nonlocal reported_at, stopped
        if time.monotonic() - reported_at > REPORT_EVERY:
            run.progress(share, step)
            reported_at, stopped = time.monotonic(), Balance.objects.filter(pk=balance.pk, stop_asked=True).exists()
        return stopped

    def publish(outcome: str) -> None:
        run.succeed(outcome, url=balance.get_absolute_url(), balance=balance.pk)

    balance_improve(user=run.user, balance=balance, seconds=run.params["seconds"], stop=stop, publish=publish)

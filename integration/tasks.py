from common.models.roles import ADMINS
from common.services.jobs import PLAN_LOCK, job
from integration.services.syncs import sync_carry_out

job("sync", roles=ADMINS, lock=PLAN_LOCK)(sync_carry_out)

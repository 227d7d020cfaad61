from common.models.roles import SCHEDULERS
from common.services.jobs import job
from manufacturing.services import shop_runs

job(shop_runs.KIND, roles=SCHEDULERS)(shop_runs.carry_out)

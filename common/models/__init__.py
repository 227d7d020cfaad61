from common.models.audit import AuditEntry
from common.models.company import Company
from common.models.runs import Run, RunPart, Schedule
from common.models.users import ApiToken, User

__all__ = ["ApiToken", "AuditEntry", "Company", "Run", "RunPart", "Schedule", "User"]

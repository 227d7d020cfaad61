from common.models.audit import AuditEntry
from common.models.company import Company
from common.models.runs import Run, Schedule
from common.models.users import ApiToken, User

__all__ = ["ApiToken", "AuditEntry", "Company", "Run", "Schedule", "User"]

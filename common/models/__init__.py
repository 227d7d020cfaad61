from common.models.audit import AuditEntry
from common.models.company import Company
from common.models.imports import Import, ImportChunk, KnownLayout
from common.models.runs import Run, RunPart, Schedule
from common.models.users import ApiToken, User

__all__ = [
    "ApiToken",
    "AuditEntry",
    "Company",
    "Import",
    "ImportChunk",
    "KnownLayout",
    "Run",
    "RunPart",
    "Schedule",
    "User",
]

from common.models.audit import AuditEntry
from common.models.company import Company
from common.models.imports import Import, ImportChunk, KnownLayout, Touch
from common.models.installation import Numbered, NumberFloor, Sign
from common.models.lookups import LooselyContains
from common.models.runs import Run, RunPart, Schedule
from common.models.users import ApiToken, SecondFactor, User

__all__ = [
    "ApiToken",
    "AuditEntry",
    "Company",
    "Import",
    "ImportChunk",
    "KnownLayout",
    "LooselyContains",
    "NumberFloor",
    "Numbered",
    "Run",
    "RunPart",
    "Schedule",
    "SecondFactor",
    "Sign",
    "Touch",
    "User",
]

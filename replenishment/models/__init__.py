from replenishment.models.desk import AutoApproval, Snapshot
from replenishment.models.network import NetworkScenario, StockingRules
from replenishment.models.outlook import LineAdvice, Outlook, PlannedUpTo
from replenishment.models.policies import Policy, Replay
from replenishment.models.proposals import Proposal

__all__ = [
    "AutoApproval",
    "LineAdvice",
    "NetworkScenario",
    "Outlook",
    "PlannedUpTo",
    "Policy",
    "Proposal",
    "Replay",
    "Snapshot",
    "StockingRules",
]

from replenishment.models.network import NetworkScenario, StockingRules
from replenishment.models.outlook import LineAdvice, Outlook
from replenishment.models.policies import Policy, Replay
from replenishment.models.proposals import Proposal

__all__ = ["LineAdvice", "NetworkScenario", "Outlook", "Policy", "Proposal", "Replay", "StockingRules"]

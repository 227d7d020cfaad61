from replenishment.models.network import NetworkScenario, StockingRules
from replenishment.models.policies import Policy, Replay
from replenishment.models.proposals import Proposal

__all__ = ["NetworkScenario", "Policy", "Proposal", "Replay", "StockingRules"]

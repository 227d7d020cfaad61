from replenishment.models.policies import Policy
from replenishment.models.proposals import Proposal

__all__ = ["Policy", "Proposal"]

"""Ways to cut and solve a window. Each finds its own size, and gets time as it pays."""

from dataclasses import dataclass, field
from random import Random

from manufacturing.methods.finite.windows import KINDS, WIDEST, Aim

#: A window's limit, in CP-SAT's deterministic seconds. Many quick windows suit some shops, and a few wide ones others.
QUICK, THOROUGH = 0.004, 0.04
FIRST_SIZE, LEAST_SIZE = 30, 6
#: How much of its record a tactic keeps at each use; and the time that the worst gets, against the best.
MEMORY, LEAST_SHARE = 0.85, 0.12


@dataclass
class Tactic:
    kind: str
    aim: Aim
    effort: float
    size: float = FIRST_SIZE
    #: What it has lately gained, and in how many seconds and uses.
    gain: float = 0
    seconds: float = 0.03
    uses: float = 1
    #: Whether its windows were solved. Until it has seen both, its size changes fast.
    seen: set[bool] = field(default_factory=set)

    def learn(self, solved: bool, gain: int, seconds: float, steps: int) -> None:
        self.seen.add(solved)
        self.size *= (1.08 if solved else 0.88) if len(self.seen) == 2 else 1.4 if solved else 0.7
        self.size = max(min(self.size, steps, WIDEST), LEAST_SIZE)
        self.gain, self.seconds = MEMORY * self.gain + gain, MEMORY * self.seconds + seconds
        self.uses = MEMORY * self.uses + 1


def all_tactics() -> list[Tactic]:
    return [*(Tactic(kind, aim, QUICK) for kind in KINDS for aim in Aim), Tactic("time", Aim.FIRST, THOROUGH)]


def choose_tactic(tactics: list[Tactic], polishing: bool, random: Random) -> Tactic:
    fitting = [one for one in tactics if (one.aim == Aim.SECOND) == polishing]
    rates = [one.gain / one.seconds for one in fitting]
    shares = [LEAST_SHARE + rate / (max(rates) or 1) for rate in rates]
    return random.choices(
        fitting, [share * one.uses / one.seconds for one, share in zip(fitting, shares, strict=True)]
    )[0]

"""Balancing a line, adjusting the result by hand, and putting it in use."""

from collections.abc import Callable
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from assembly.models import Balance, Line
from assembly.planning.review import Review
from assembly.planning.solving import DEFAULT_SECONDS, Goal, Solution, check_goal, shown, solve
from assembly.selectors.design import Design
from assembly.services.changes import begin_change, lock_lines
from assembly.services.lines import record_change, require_version
from common.methods.errors import Conflict, Refused
from common.methods.wording import counted
from common.models import Run, User
from common.services.audit import audit
from common.services.runs import run_refresh, run_start

KEPT_TRIALS = 20
NOT_FOUND = "Time ran out before any balance was found that keeps to the pins. Allow more time, or move a pin."


def _read(user: User | None, line: Line) -> Design:
    """The line at one moment. Solving it must not hold the lock."""
    with transaction.atomic():
        begin_change(user, "balance a line", line)
        if not line.active:
            raise Refused(f"Line {line} is retired.")
        return Design.of(line)


def _add(user: User | None, balance: Balance, summary: str) -> None:
    balance.created_by = user
    balance.save()
    audit(user, "balance.add", balance, summary, location_id=balance.line.location_id)
    untouched = balance.line.balances.filter(in_use=False, by_hand=False)
    Balance.objects.filter(pk__in=[old.pk for old in untouched[KEPT_TRIALS:] if not old.searching]).delete()


def _take(balance: Balance, design: Design, found: Solution) -> Balance:
    balance.stations, balance.bound = found.stations, str(found.bound)
    balance.fingerprint, balance.pins = design.fingerprint, design.pins
    return balance


def _solved(design: Design, goal: Goal, seconds: float) -> Balance:
    return _take(Balance(line=design.line, **vars(goal)), design, solve(design, goal, seconds))


def balance_now(*, user: User | None, line: Line, goal: Goal, seconds: float = DEFAULT_SECONDS) -> Review:
    """Search in this process, and keep the result as a trial."""
    design = _read(user, line)
    balance = _solved(design, goal, seconds)
    if not balance.stations:
        raise Refused(NOT_FOUND)
    review = Review(design, balance)
    with transaction.atomic():
        lock_lines()
        _add(user, balance, f"Balanced: {outcome(review)}")
    return review


def balance_start(
    *,
    user: User | None,
    line: Line,
    cycle_time: Decimal | None = None,
    operators: int | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Balance:
    """Keep the quick answer as a trial at once, and start a run that improves it."""
    design, goal = _read(user, line), Goal(cycle_time, operators)
    check_goal(design, goal, seconds)
    balance = _solved(design, goal, 0)
    with transaction.atomic():
        lock_lines()
        _add(user, balance, f"Quick answer: {outcome(Review(design, balance))}")
        if seconds:
            params = {"balance": balance.pk, "seconds": seconds}
            balance.run = run_start(user=user, kind="balance", title=f"Balance line {line}", params=params)
            balance.save()
    balance.refresh_from_db()
    return balance


def outcome(review: Review) -> str:
    if review.measures is None:
        return "none that keeps to the pins."
    proof = "proved optimal" if review.optimal else "not proved optimal"
    count, longest = len(review.stations), f"{shown(review.measures.cycle)} {review.design.line.unit}"
    return f"{counted(count, 'station')}, the longest {longest}; {proof}."


def balance_improve(
    *,
    user: User | None,
    balance: Balance,
    seconds: float,
    stop: Callable[[float, str], bool],
    publish: Callable[[str], None],
) -> None:
    """The run's work. `publish` is called in the transaction that stores the result."""
    design = _read(user, balance.line)
    found = solve(design, Goal(balance.cycle_time, balance.operators), seconds, stop)
    if not found.stations:
        raise Refused(NOT_FOUND)
    with transaction.atomic():
        lock_lines()
        words = outcome(Review(design, _take(balance, design, found)))
        record_change(user, "balance.search", balance, f"After the search: {words}")
        publish(words)


def _begin(user: User | None, action: str, balance: Balance, version: int) -> Review:
    begin_change(user, action, balance.line)
    try:
        balance.refresh_from_db()
    except Balance.DoesNotExist:
        raise Conflict(f"{balance} has been deleted.") from None
    if balance.run is not None and not run_refresh(balance.run).finished:
        raise Conflict("The search is still running. Wait for it, or stop it.")
    require_version(balance, version)
    return Review(Design.of(balance.line), balance)


@transaction.atomic
def balance_stop(*, user: User | None, balance: Balance) -> None:
    """Have the search end now, with the best that it has."""
    begin_change(user, "stop a search", balance.line)
    Balance.objects.filter(pk=balance.pk).update(stop_asked=True)
    Run.objects.filter(pk=balance.run_id or 0, status=Run.Status.QUEUED).update(
        status=Run.Status.SUCCEEDED,
        outcome="Stopped before it began. The quick answer stands.",
        finished_at=timezone.now(),
    )


@transaction.atomic
def balance_move(*, user: User | None, balance: Balance, version: int, element: str, station: int) -> Balance:
    """Move one element. The balance in use is left as it is, and the move is made in a copy, which is returned.

    A station may go over the cycle, as it must halfway through a swap, but such a balance cannot be put in use.
    """
    review = _begin(user, "move an element", balance, version)
    at = review.design.find(element)
    moves = review.moves(at)
    if not 1 <= station <= len(moves):
        raise Refused(f"Choose a station from 1 to {len(moves)}.")
    move, code = moves[station - 1], review.design.elements[at].code
    if move.current:
        return balance
    if move.refusal:
        raise Refused(move.refusal)
    stations = [[own for own in codes if own != code] for codes in [*review.codes, []]]
    stations[station - 1].append(code)
    held = max((own.station or 0 for own in review.design.elements), default=0)
    balance.stations = [own for number, own in enumerate(stations, 1) if own or number < held]
    balance.by_hand = True
    if balance.in_use:
        summary = f"Copied from balance {balance.pk}."
        kept = "line", "cycle_time", "operators", "stations", "bound", "fingerprint", "pins", "by_hand"
        balance = Balance(**{name: getattr(balance, name) for name in kept})
        _add(user, balance, summary)
    origin = f" from station {review.place[at]}" if at in review.place else ""
    record_change(user, "balance.move", balance, f"Moved {code}{origin} to station {station}.")
    return balance


@transaction.atomic
def balance_use(*, user: User | None, balance: Balance, version: int) -> Balance:
    review = _begin(user, "put a balance in use", balance, version)
    if review.faults:
        raise Refused(" ".join(["This balance cannot be put in use.", *review.faults[:10]]))
    for old in balance.line.balances.filter(in_use=True).exclude(pk=balance.pk):
        old.in_use = False
        record_change(user, "balance.replace", old, f"Replaced by balance {balance.pk}.")
    balance.in_use = True
    record_change(user, "balance.use", balance, "Put in use.")
    audit(user, "line.balance", balance.line, f"Put balance {balance.pk} in use.", location_id=balance.line.location_id)
    return balance


@transaction.atomic
def balance_delete(*, user: User | None, balance: Balance, version: int) -> None:
    _begin(user, "delete a balance", balance, version)
    if balance.in_use:
        raise Refused("This balance is in use. Put another in use first.")
    audit(user, "line.balance", balance.line, f"Deleted balance {balance.pk}.", location_id=balance.line.location_id)
    balance.delete()

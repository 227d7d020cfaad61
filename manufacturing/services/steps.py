"""Moving a work order along its routing, with what was made and scrapped at each step."""

from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact, to_decimal
from common.methods.errors import Refused
from common.models import Company, User
from common.models.roles import OPERATORS
from manufacturing.models import Rebuild, RoutingStep, StepReport, WorkOrder
from manufacturing.models.shop_schedules import Slot
from manufacturing.models.work_orders import MOST_WEIGHT
from manufacturing.selectors.dispatch import steps_left
from manufacturing.selectors.floor import Way, setup_family, ways_of
from manufacturing.selectors.shop_orders import alternate_centres, units_left, work_order_key
from manufacturing.selectors.standing import published_schedule
from manufacturing.services.claims import work_order_claim, work_order_save
from manufacturing.services.replanning import plan_follow
from manufacturing.services.work_orders import work_order_receive

MOVES = ["start", "finish", "back", "report"]
MOST_HOURS = 40_000
NOTHING = Decimal(0)


def _published_slot(order: WorkOrder, step: RoutingStep) -> Slot | None:
    slots, wanted = (
        published.steps if (published := published_schedule()) else [],
        [work_order_key(order.pk), step.step],
    )
    return next((Slot(*slot) for slot in slots if slot[:2] == wanted), None)


def _place(order: WorkOrder, step: RoutingStep, report: StepReport, code: str, machine: int | None) -> Way:
    """Where it is told, or already runs, or was scheduled; failing those, on a free machine of its own centre."""
    ways = {way.work_center_id: way for way in ways_of(step, order, alternate_centres(step.item_id))}
    named = [way for way in ways.values() if way.work_center.code.casefold() == code.casefold()]
    if code and not named:
        centres = " or ".join(str(way.work_center) for way in ways.values())
        raise Refused(f"Step {step.step} of {order} can be done only at {centres}.")
    slot = _published_slot(order, step)
    at, number = (
        (report.work_center_id, report.machine) if order.running and report.pk else slot[2:4] if slot else (0, 0)
    )
    centre = (way := named[0] if named else ways.get(at, step)).work_center
    if machine is None and not (order.running and report.pk and at == centre.pk):
        running = StepReport.objects.filter(work_center=centre, finished_at=None, order__running=True)
        busy = running.filter(order__status=order.status).exclude(started_at=None).values_list("machine", flat=True)
        machine = min(range(1, centre.machines + 1), key=lambda n: (n in busy, (centre.pk, n) != (at, number)))
    if not 1 <= (machine := number if machine is None else machine) <= centre.machines:
        raise Refused(f"{centre} has no machine {machine}.")
    report.work_center, report.machine = centre, machine
    return way


def _also_running(report: StepReport) -> WorkOrder | None:
    there = StepReport.objects.filter(work_center=report.work_center, machine=report.machine, finished_at=None)
    there = there.filter(order__running=True, order__status=WorkOrder.Status.RELEASED).exclude(started_at=None)
    return other.order if (other := there.exclude(pk=report.pk).first()) else None


def _count(order: WorkOrder, report: StepReport, left: Decimal, good: Decimal, scrap: Decimal) -> None:
    if min(good, scrap) < 0 or good + scrap > left:
        raise Refused(f"Good and scrapped units together must be at most the {exact(left)} left at this step.")
    if order.item_location.item.in_pieces and (good % 1 or scrap % 1) and not left % 1:
        raise Refused(f"{order.item_location.item} is counted in whole pieces.")
    report.good, report.scrap = max(report.good, order.completed_quantity) + good, report.scrap + scrap


def _scrap(user: User | None, order: WorkOrder, scrap: Decimal) -> None:
    """An ERP keeps its own books, and a rebuild its own count. There, later steps merely have fewer units."""
    if scrap and not Company.current().erp_name and not Rebuild.objects.filter(order=order).exists():
        work_order_receive(user, order, NOTHING, scrap)
        plan_follow([order.item_location.item_id])


def _go_back(order: WorkOrder, routing: list[RoutingStep], reports: dict[int, StepReport]) -> RoutingStep:
    """What was scrapped stays so."""
    whole, left = steps_left(WorkOrder(item_location=order.item_location), routing), steps_left(order, routing)
    done = [step for step in whole if step not in left]
    if order.running and left:
        step = left[0]
    elif done:
        step, order.step_done = done[-1], done[-2].step if done[1:] else None
    else:
        raise Refused(f"No step of {order} has been started or finished.")
    if report := reports.get(step.step):
        report.good = report.good if order.running else NOTHING
        report.started_at = report.finished_at = report.hours_left = None
        report.save()
    order.running = False
    return step


@transaction.atomic
def work_order_move(
    *,
    user: User | None,
    order: WorkOrder,
    move: str,
    version: int | None = None,
    work_center: str = "",
    machine: int | None = None,
    good: Decimal | None = None,
    scrap: Decimal | None = None,
    hours_left: Decimal | None = None,
) -> str:
    """Start, finish or `report` on the order's present step, or go `back` on a start or finish. Says what happened.

    A finish without `good` takes all that is not scrapped. With fewer units, or `hours_left`, the step goes on.
    """
    order = work_order_claim(user, order, version, OPERATORS)
    if order.status != WorkOrder.Status.RELEASED:
        raise Refused(f"Release {order} first.")
    routing = list(order.item_location.item.routing.select_related("work_center"))
    reports = {report.step: report for report in order.step_reports.all()}
    if move == "back":
        step = _go_back(order, routing, reports)
        summary = f"{order} is back in the queue for step {step.step} at {step.work_center}"
        work_order_save(user, order, move, summary)
        return summary
    if not (steps := steps_left(order, routing)):
        raise Refused(f"{order} has no step left. Report it as made.")
    if hours_left is not None and not 0 < hours_left <= MOST_HOURS:
        raise Refused(f"The hours that are left must be above zero, and at most {MOST_HOURS:,}.")
    step, now, scrap = steps[0], timezone.now(), scrap or NOTHING
    report, left = (
        reports.get(step.step) or StepReport(order=order, step=step.step),
        units_left(order, reports, step.step),
    )
    way = _place(order, step, report, work_center, machine)
    if good is None:
        good = max(left - scrap, NOTHING) if move == "finish" and hours_left is None else NOTHING
    _count(order, report, left, good, scrap)
    left, done = left - good - scrap, move != "start" and left == good + scrap
    if hours_left is not None or (good + scrap and not way.work_center.vendor_id):
        report.hours_left, report.reported_at = hours_left or to_decimal(way.hours_per_unit * left), now
    report.started_at, report.finished_at = report.started_at or (None if done else now), now if done else None
    report.family = setup_family(step, order)
    report.save()
    order.running = not done
    if done:
        order.step_done, order.arrived_at = step.step, now
    verb = "has finished" if done else "has started" if move == "start" else f"has {exact(left)} left at"
    summary = f"{order} {verb} step {step.step} at {way.work_center}"
    summary += f": {exact(good)} good and {exact(scrap)} scrapped" * bool(scrap or (good and not done))
    summary += f", with {exact(hours_left)} hours to go" if hours_left and not done else ""
    if move == "start" and not way.work_center.vendor_id and (other := _also_running(report)):
        summary += f", where {other} is running too. If that is done, finish it"
    work_order_save(user, order, "finish" if done else "start" if move == "start" else "report", summary)
    _scrap(user, order, scrap)
    return summary


@transaction.atomic
def work_order_weigh(*, user: User | None, order: WorkOrder, lateness_weight: int) -> str:
    """It is Fillrate's own, so it can be set on an ERP's order too."""
    order = work_order_claim(user, order, None)
    if not 1 <= lateness_weight <= MOST_WEIGHT:
        raise Refused(f"The weight must be 1 to {MOST_WEIGHT}.")
    order.lateness_weight = lateness_weight
    work_order_save(user, order, "weigh", summary := f"The lateness of {order} has a weight of {lateness_weight}")
    return summary

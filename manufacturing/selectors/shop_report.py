"""One schedule as a person reads it, on its page or through the API."""

from functools import cached_property
from typing import Any

from common.models import User
from common.selectors.access import allowed_locations
from manufacturing.models import HoursChange, ShopSchedule
from manufacturing.selectors.shop_figures import Figures, Move, figures_of, moves_of, redated, visible_moves
from manufacturing.selectors.shop_notes import notes_on, parts_slipped
from manufacturing.selectors.shop_words import why_late
from manufacturing.selectors.standing import Outcome, published_schedule, standing_of


class ShopReport:
    def __init__(self, schedule: ShopSchedule, user: User) -> None:
        self.schedule, self.user, self.standing = schedule, user, standing_of(schedule)
        self.outcomes, self.left_out = self.standing.seen_by(user), self.standing.left_out(user)
        #: What a draft is compared with.
        published = None if schedule.in_force else published_schedule()
        self.published = standing_of(published, self.standing.floor.start) if published else None

    @cached_property
    def figures(self) -> Figures:
        return figures_of(self.standing, self.outcomes)

    @cached_property
    def published_figures(self) -> Figures | None:
        return figures_of(self.published, self.published.seen_by(self.user)) if self.published else None

    @property
    def search(self) -> dict[str, Any]:
        """The whole company's figures are not for a person who is limited."""
        return {} if allowed_locations(self.user) and not self.schedule.locations else self.schedule.search

    @cached_property
    def late(self) -> list[tuple[Outcome, str]]:
        late = sorted(
            (one for one in self.outcomes if one.late), key=lambda one: -one.late * one.of.order.lateness_weight
        )
        return [(one, why_late(self.standing, one, self.user)) for one in late]

    @property
    def new(self) -> list[Outcome]:
        return [one for one in self.outcomes if one.new]

    @cached_property
    def slipped(self) -> list[tuple[Outcome, str]]:
        """Late orders are of the published schedule, so they say nothing of a draft."""
        why = parts_slipped(self.standing, self.user) if self.schedule.in_force else {}
        return [(one, why[one.of.order.pk]) for one in self.outcomes if one.of.order.pk in why]

    @cached_property
    def moves(self) -> list[Move]:
        """From where the published schedule had them."""
        against = self.standing if self.schedule.in_force else self.published
        return visible_moves(moves_of(self.standing, against), self.user) if against else []

    @property
    def moves_at_publishing(self) -> list[Move]:
        return visible_moves([Move(*move) for move in self.schedule.moves], self.user)

    @cached_property
    def redated(self) -> list[tuple[Outcome, Outcome]]:
        return redated(self.outcomes, self.published) if self.published else []

    @cached_property
    def changes(self) -> list[tuple[int, HoursChange]]:
        """Down time and overtime that are not over, each with its number in the draft, or 0 if it is recorded."""
        floor, allowed, found = self.standing.floor, allowed_locations(self.user), []
        recorded = len(floor.hours.changes) - len(self.schedule.changes)
        for number, change in enumerate(floor.hours.changes, 1 - recorded):
            centre = floor.hours.centres.get(change.work_center_id)
            if centre and change.end > floor.start and (not allowed or centre.location_id in allowed):
                change.work_center = centre
                found.append((max(number, 0), change))
        return found

    @cached_property
    def notes(self) -> list[str]:
        slipped = [f"{one.of} has its parts later than this schedule counts on. {why}" for one, why in self.slipped]
        return [*slipped, *notes_on(self.standing, self.user)]

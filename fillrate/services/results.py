"""A whole plan's results: worked out a part at a time, held in a stage, and stored all at once."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from django.db.models import Model, Q

from common.methods.warnings import Warnings
from common.services.bulk import delete_all, delete_where, object_rows
from common.services.staging import Sheet, Stage
from fillrate.planning.ordering import ordering_compute
from fillrate.planning.stocking import Brief, stocking_compute
from forecasting.models import Forecast
from forecasting.services.forecasts import FORECAST_FIELDS, forecast_rows
from inventory.models import Spoilage
from inventory.selectors.catalogue import UNSTORED
from inventory.selectors.scope import Scope
from manufacturing.methods.snapshots import Snapshot as Weeks
from manufacturing.models import ActionMessage, LateOrder, MpsChange, MrpRecord
from manufacturing.planning.changes import snapshot_of
from manufacturing.planning.mrp import MESSAGE_FIELDS, RECORD_FIELDS
from manufacturing.services.mrp import requests_publish
from replenishment.models import LineAdvice, Outlook, Policy, Proposal, Snapshot
from replenishment.planning.outlook import OUTLOOK_FIELDS
from replenishment.planning.snapshots import snapshots
from replenishment.services.policies import POLICY_FIELDS, policy_rows
from replenishment.services.proposing import KEPT, PINNED, unwanted_remove


def _fields(model: type[Model]) -> list[str]:
    return [one.attname for one in model._meta.concrete_fields if not one.primary_key]


def _sheet(name: str, model: type[Model], fields: Iterable[str] = ()) -> Sheet:
    return Sheet(name, model, list(dict.fromkeys(fields)) or _fields(model), "item_location")


FORECASTS = _sheet("forecasts", Forecast, FORECAST_FIELDS)
POLICIES = _sheet("policies", Policy, POLICY_FIELDS)
RECORDS = _sheet("records", MrpRecord, RECORD_FIELDS)
MESSAGES = _sheet("messages", ActionMessage, MESSAGE_FIELDS)
OUTLOOK = _sheet("outlook", Outlook, OUTLOOK_FIELDS)
ADVICE, LATE, SPOILAGE = _sheet("advice", LineAdvice), _sheet("late", LateOrder), _sheet("spoilage", Spoilage)
NEW_LINES = _sheet("new_lines", Proposal)
KEPT_LINES = _sheet("kept_lines", Proposal, ["id", "item_location", *KEPT])
PINNED_LINES = _sheet("pinned_lines", Proposal, ["id", "item_location", *PINNED])
SHEETS = FORECASTS, POLICIES, RECORDS, MESSAGES, OUTLOOK, ADVICE, LATE, SPOILAGE, NEW_LINES, KEPT_LINES, PINNED_LINES


@dataclass(frozen=True)
class Found:
    """What one part of the company has to publish, in a form that can pass between processes."""

    #: By the name of their sheet.
    rows: dict[str, list[tuple[Any, ...]]]
    #: The fields of each `MpsChange`, and of each location's `Snapshot`.
    requests: list[dict[str, Any]]
    days: list[dict[str, Any]]
    weeks: Weeks | None
    warnings: Warnings


def _values(records: Iterable[Model]) -> list[dict[str, Any]]:
    return [{name: getattr(record, name) for name in _fields(type(record))} for record in records]


def part_compute(brief: Brief) -> Found:
    stocking = stocking_compute(brief)
    ordering = ordering_compute(brief, stocking.forecasts, stocking.policies)
    rows: dict[Sheet, Iterable[tuple[Any, ...]]] = {}
    requests, days, weeks, warnings = [], [], None, [stocking.warnings]
    if stocking.renewed is not None:
        rows[FORECASTS] = forecast_rows(stocking.renewed)
    if "policy" in brief.steps:
        rows[POLICIES] = policy_rows(brief.catalogue, stocking.policies, brief.as_of)
    if ordering.supply and (mrp := ordering.mrp):
        rows |= {RECORDS: mrp.records, MESSAGES: mrp.messages}
        requests, weeks = _values(mrp.requests), snapshot_of(ordering.supply)
    if ordering.supply and (buying := ordering.buying):
        lines = buying.renewal
        records: dict[Sheet, Any] = {ADVICE: buying.advice, LATE: buying.late, SPOILAGE: buying.spoilage}
        records |= {NEW_LINES: lines.new, KEPT_LINES: lines.kept, PINNED_LINES: lines.pinned}
        rows |= {OUTLOOK: buying.outlook} | {sheet: object_rows(own, sheet.fields) for sheet, own in records.items()}
        days = _values(snapshots(ordering.supply.now, lines, with_retired=brief.with_retired))
        warnings.append(lines.warnings)
    return Found(
        {sheet.name: list(own) for sheet, own in rows.items()}, requests, days, weeks, Warnings.joined(warnings)
    )


@dataclass
class Results:
    stage: Stage
    steps: Collection[str]
    #: By part, without their rows.
    parts: dict[int, Found] = field(default_factory=dict)

    def add(self, number: int, found: Found) -> None:
        for sheet in SHEETS:
            self.stage.add(sheet, found.rows.get(sheet.name, []), number)
        self.parts[number] = replace(found, rows={})

    def _in_order(self) -> list[Found]:
        return [self.parts[number] for number in sorted(self.parts)]

    @property
    def warnings(self) -> Warnings:
        return Warnings.joined([part.warnings for part in self._in_order()])

    @property
    def weeks(self) -> Weeks:
        return Weeks.joined([part.weeks for part in self._in_order() if part.weeks])

    @property
    def days(self) -> list[Snapshot]:
        """Each location's, added up over the parts."""
        sums: dict[int, dict[str, Any]] = {}
        for own in (one for part in self._in_order() for one in part.days):
            before = sums.get(own["location_id"], {})
            sums[own["location_id"]] = own | {
                name: own[name] + sum_ for name, sum_ in before.items() if isinstance(sum_, float)
            }
        return [Snapshot(**values) for values in sums.values()]

    def complete(self) -> None:
        self.stage.settle()
        if "forecast" in self.steps:
            # A retired item-location keeps its forecasts, which may yet be scored.
            self.stage.keep_others(FORECASTS)

    def publish_figures(self, but: Collection[int]) -> None:
        """The bulk, for which no approval need wait. Call it with the locks of forecasts and the outlook."""
        for step, sheet in (("forecast", FORECASTS), ("policy", POLICIES), ("proposals", OUTLOOK)):
            if step in self.steps:
                delete_all(sheet.model)
                self.stage.insert(sheet, but)

    def publish_decisions(self, but: frozenset[int]) -> None:
        """Call it after `lock_stock`. Nothing may have been decided since the plan began, `but` for these."""
        rest = Scope(but, inside=False)

        def renew(*sheets: Sheet) -> None:
            for sheet in sheets:
                delete_where(sheet.model, rest.filter)
                self.stage.insert(sheet, but)

        if "mrp" in self.steps:
            renew(RECORDS, MESSAGES)
            requests = [MpsChange(**values) for part in self._in_order() for values in part.requests]
            requests_publish([one for one in rest.own(requests) if one.item_location_id < UNSTORED], rest.filter)
        if "proposals" in self.steps:
            renew(ADVICE, LATE, SPOILAGE)
            unwanted_remove(rest, Q(pk__in=self.stage.ids(KEPT_LINES)))
            self.stage.update(KEPT_LINES, but)
            self.stage.update(PINNED_LINES, but)
            self.stage.insert(NEW_LINES, but)

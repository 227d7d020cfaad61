"""What makes a line or a job unsound. Pages, the API and imports all ask here."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from assembly.methods.precedence import Direction, find_loop, members
from assembly.models import Job
from assembly.models.lines import MOST_ELEMENTS
from assembly.selectors.design import Design, codes
from common.methods.amounts import figure
from common.methods.errors import Refused


@dataclass(frozen=True)
class Flaw:
    """`column` is named as in the imported tables."""

    row: Any
    column: str
    message: str


def refuse(flaws: Iterator[Flaw]) -> None:
    if found := [flaw.message for flaw in flaws]:
        raise Refused(" ".join(found[:10] + [f"There are {len(found) - 10} more."] * (len(found) > 10)))


def _code_flaws(rows: Sequence[Any], noun: str, column: str, banned: str) -> Iterator[Flaw]:
    seen = set()
    for row in rows:
        if mark := re.search(banned, row.code + getattr(row, "feature", "")):
            what = "a space" if mark[0].isspace() else f"“{mark[0]}”"
            yield Flaw(row, column, f"{noun} “{row}” has {what} in its code, so it could not be named in a list.")
        if str(row).casefold() in seen:
            yield Flaw(row, column, f"{noun} {row} is on this line twice.")
        seen.add(str(row).casefold())


def product_flaws(design: Design) -> Iterator[Flaw]:
    yield from _code_flaws(design.models, "Model", "model", r"[\s,;]")
    yield from _code_flaws(design.options, "Option", "option", r"[\s,;=]")
    for feature, option in {option.feature.casefold(): option for option in design.options}.items():
        if (total := design.option_shares[feature]) > 1:
            share = figure(float(total), 6).rstrip("0").rstrip(".")
            yield Flaw(option, "share", f"The shares of feature {option.feature} add up to {share}, which is above 1.")


def element_flaws(design: Design) -> Iterator[Flaw]:
    elements = design.elements
    if len(elements) > MOST_ELEMENTS:
        yield Flaw(elements[-1], "task", f"A line has at most {MOST_ELEMENTS:,} elements; split it into sections.")
        return
    yield from _code_flaws(elements, "Element", "task", r"\s")
    for element in elements:
        for code in codes(element.predecessors, design.index):
            if code.casefold() not in design.index:
                yield Flaw(element, "predecessors", f"Element {element} follows {code}, which is not on this line.")
        for code in codes(element.only_models):
            if code.casefold() not in design.model_shares:
                yield Flaw(element, "models", f"Element {element} is for model {code}, which this line does not have.")
        if element.option and element.option.casefold() not in design.option_shares:
            message = f"Element {element} is for option {element.option}, which this line does not have."
            yield Flaw(element, "option", message)
    if loop := find_loop(design.before):
        path = " → ".join(elements[at].code for at in loop)
        yield Flaw(elements[max(loop)], "predecessors", f"The predecessors form a loop: {path}.")
    elif any(element.station for element in elements):
        followers = Direction([0] * len(elements), design.before, 0).followers
        for element, own in zip(elements, followers, strict=True):
            for later in (elements[at] for at in members(own if element.station else 0)):
                if later.station and element.station and later.station < element.station:
                    message = (
                        f"Element {later} is pinned to station {later.station}, but it follows {element}, "
                        f"which is pinned to station {element.station}."
                    )
                    yield Flaw(later, "station", message)


def job_flaws(design: Design, job: Job) -> Iterator[Flaw]:
    if job.model and job.model.casefold() not in design.model_shares:
        yield Flaw(job, "model", f"Job {job} is for model {job.model}, which this line does not have.")
    if not job.model and len(design.models) > 1:
        yield Flaw(job, "model", f"Job {job} needs a model: {', '.join(map(str, design.models))}.")
    features = set()
    for option in codes(job.options):
        feature, _, choice = option.casefold().partition("=")
        if not choice:
            yield Flaw(job, "options", f"Job {job} has “{option}”; write each option as feature=option.")
        elif option.casefold() not in design.option_shares:
            yield Flaw(job, "options", f"Job {job} has option {option}, which this line does not have.")
        elif feature in features:
            yield Flaw(job, "options", f"Job {job} has two options of feature {feature}.")
        features.add(feature)


def design_flaws(design: Design) -> Iterator[Flaw]:
    yield from product_flaws(design)
    yield from element_flaws(design)
    for job in design.line.jobs.filter(sequence=None):
        # A job without a model is caught when it is sequenced; it should not stop a second model being added.
        yield from (flaw for flaw in job_flaws(design, job) if job.model or flaw.column != "model")

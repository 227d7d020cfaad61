"""Where to draw each element of a precedence diagram: in columns from left to right, with few crossing arrows."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from assembly.methods.precedence import Direction

#: An arrow that passes a column takes this much of a row there, so that it does not run behind a box.
LANE = 0.3
MOST_LANES = 5000


@dataclass(frozen=True)
class Layout:
    """Places are (column, row of the centre). The first places are the elements'; the rest are bends in arrows."""

    places: list[tuple[int, float]]
    #: The places that each arrow runs through.
    arrows: list[list[int]]
    rows: float


def lay_out(way: Direction) -> Layout:
    count = len(way.times)
    column = [0] * count
    for element in way.order:
        column[element] = max((column[earlier] + 1 for earlier in way.before[element]), default=0)
    for element in reversed(way.order):
        if len(way.after[element]) > len(way.before[element]):
            column[element] = min(column[later] for later in way.after[element]) - 1
    links = [
        (earlier, later)
        for later in range(count)
        for earlier in way.before[later]
        if not any(way.followers[earlier] >> other & 1 for other in way.before[later])
    ]
    bend = sum(column[later] - column[earlier] - 1 for earlier, later in links) <= MOST_LANES
    arrows, neighbours = [], defaultdict(list)
    for earlier, later in links:
        passed = range(column[earlier] + 1, column[later]) if bend else range(0)
        arrows.append([earlier, *range(len(column), len(column) + len(passed)), later])
        column += passed
        for a, b in pairwise(arrows[-1]):
            neighbours[a, -1].append(b)
            neighbours[b, 1].append(a)
    columns: list[list[int]] = [[] for _ in range(max(column) + 1)]
    for place, at in enumerate(column):
        columns[at].append(place)
    height = [1.0] * count + [LANE] * (len(column) - count)
    rows = max(sum(height[place] for place in own) for own in columns)
    row = [rows / 2] * len(column)
    for sweep in (1, -1, 1, -1, 1):
        for own in columns[::sweep]:
            # Each goes as near as it can to the mean row of its neighbours in the column just done.
            wish = {place: fmean(row[other] for other in neighbours[place, sweep] or [place]) for place in own}
            own.sort(key=wish.__getitem__)
            top, below = 0.0, sum(height[place] for place in own)
            for place in own:
                crowd = sum(height[other] for other in own if wish[other] == wish[place])
                top = min(max(top, wish[place] - crowd / 2), rows - below)
                row[place] = top + height[place] / 2
                top, below = top + height[place], below - height[place]
    return Layout(list(zip(column, row, strict=True)), arrows, rows)

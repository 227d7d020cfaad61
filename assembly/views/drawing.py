"""The figures behind the two pictures of a balance: the precedence diagram and the stacked loads."""

from itertools import pairwise
from typing import Any

from assembly.methods.layout import lay_out
from assembly.planning.review import Review
from assembly.selectors.design import Design

BOX_WIDTH, BOX_HEIGHT, ROW, MARGIN = 72, 36, 48, 8
#: Columns spread out to fill about this width, which leaves the arrows more room.
PAGE, LEAST_COLUMN, MOST_COLUMN = 1140, 100, 150
#: As many as assembly.css has.
TINTS = 10
#: Pixels for the tallest thing in the chart of loads.
STACK = 280


def tint(station: int | None) -> str:
    return f"tint-{(station - 1) % TINTS}" if station else ""


def diagram(design: Design, review: Review | None = None) -> dict[str, Any] | None:
    if not design.elements:
        return None
    layout = lay_out(design.work.forward)
    pitch = min(max(PAGE // (max(layout.places)[0] + 1), LEAST_COLUMN), MOST_COLUMN)
    points = [(MARGIN + column * pitch, round(MARGIN + row * ROW)) for column, row in layout.places]
    arrows = []
    for route in layout.arrows:
        path = []
        for (x0, y0), (x1, y1) in pairwise(points[place] for place in route):
            middle = (x0 + BOX_WIDTH + x1) // 2
            path.append(f"{x0 + BOX_WIDTH},{y0} C{middle},{y0} {middle},{y1} {x1 - 5},{y1}")
        arrows.append({"path": "M" + " L".join(path), "ends": f"{route[0]} {route[-1]}"})
    place = review.place if review else {}
    boxes = [
        {"element": element, "at": at, "x": x, "y": y - BOX_HEIGHT // 2, "time": design.times[at]}
        | {"station": place.get(at), "tint": tint(place.get(at))}
        for at, (element, (x, y)) in enumerate(zip(design.elements, points, strict=False))
    ]
    width = max(x for x, _ in points) + BOX_WIDTH + MARGIN
    return {"boxes": boxes, "arrows": arrows, "width": width, "height": round(layout.rows * ROW + 2 * MARGIN)}


def stacks(review: Review) -> dict[str, Any]:
    """Heights are in pixels."""
    design = review.design
    scale = STACK / (max([review.cycle, *review.loads]) or 1)
    columns = []
    for number, (station, load) in enumerate(zip(review.stations, review.loads, strict=True), 1):
        blocks = [
            {"element": design.elements[at], "at": at, "time": design.times[at], "height": design.times[at] * scale}
            for at in station
        ]
        columns.append(
            {
                "number": number,
                "tint": tint(number),
                "blocks": blocks,
                "load": load,
                "idle": review.cycle - load,
                "over": load > review.cycle,
                "longest": design.longest_unit(station),
            }
        )
    return {"columns": columns, "height": STACK, "cycle": review.cycle * scale}

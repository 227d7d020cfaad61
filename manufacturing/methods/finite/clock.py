"""When a machine is open. Time is in whole seconds from the schedule's start."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate

#: Later than any schedule ends.
NEVER = 10**13
HOUR, DAY = 3600, 86_400
Span = tuple[int, int]


def merged(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch or overlap as one."""
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(end, found[-1][1])
        elif end > start:
            found.append((start, end))
    return found


def without(spans: list[Span], gaps: Iterable[Span]) -> list[Span]:
    for first, last in merged(gaps):
        pieces = (piece for start, end in spans for piece in ((start, min(end, first)), (max(start, last), end)))
        spans = [(start, end) for start, end in pieces if end > start]
    return spans


class Clock:
    """Converts between time and the seconds worked since time 0. The last span must not end before `NEVER`."""

    def __init__(self, spans: Iterable[Span] = ((0, NEVER),)) -> None:
        self.spans = [(max(start, 0), end) for start, end in spans if end > 0]
        self.opens, self.closes = [start for start, _ in self.spans], [end for _, end in self.spans]
        #: What has been worked when each span opens.
        self.before = [0, *accumulate(end - start for start, end in self.spans[:-1])]
        #: The part of the time that it is open.
        self.share = self.before[-1] / self.opens[-1] if self.before[-1] else 1.0

    def worked(self, time: int) -> int:
        at = bisect_right(self.opens, time) - 1
        return self.before[at] + min(time, self.closes[at]) - self.opens[at] if at >= 0 else 0

    def start_at(self, worked: int) -> int:
        """When work goes on after so much: Monday morning rather than Friday night."""
        at = max(bisect_right(self.before, worked) - 1, 0)
        return self.opens[at] + worked - self.before[at]

    def end_at(self, worked: int) -> int:
        at = max(bisect_left(self.before, worked) - 1, 0)
        return self.opens[at] + worked - self.before[at]

    def run(self, ready: int, seconds: int) -> Span:
        """The start and end of work that may begin at `ready`, and pauses while the machine is closed."""
        at = bisect_right(self.closes, ready)
        start = max(ready, self.opens[at])
        if start + seconds <= self.closes[at]:
            return start, start + seconds
        return start, self.end_at(self.before[at] + start - self.opens[at] + seconds)

    def latest_start(self, end: int, seconds: int) -> int:
        return self.start_at(self.worked(end) - seconds) if seconds else end

    def open_from(self, time: int) -> "Clock":
        """The same, but never closed after `time`."""
        return Clock(merged([*self.spans[: bisect_left(self.opens, time)], (time, NEVER)]))

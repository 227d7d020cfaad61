from dataclasses import dataclass

from quality.methods.readings import show


@dataclass(frozen=True)
class Specification:
    lsl: float | None = None
    usl: float | None = None
    target: float | None = None
    revision: str = ""
    unit: str = ""

    def allows(self, value: float) -> bool:
        return (self.lsl is None or self.lsl <= value) and (self.usl is None or value <= self.usl)

    def __str__(self) -> str:
        if self.lsl is None:
            text = "" if self.usl is None else f"at most {show(self.usl)}"
        else:
            text = f"at least {show(self.lsl)}" if self.usl is None else f"{show(self.lsl)} to {show(self.usl)}"
        return text and f"{text} {self.unit}".strip()


def next_revision(revision: str) -> str:
    """B after A, and 3 after 2. The first has no name, so the one after it is 2."""
    if len(revision) == 1 and "A" <= revision.upper() < "Z":
        return chr(ord(revision) + 1)
    stem = revision.rstrip("0123456789")
    number = revision[len(stem) :]
    return f"{stem}{int(number or 1) + 1:0{len(number) or 1}}"[-20:]

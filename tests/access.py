"""Reads access.txt, the table of who may do what."""

import re
from dataclasses import dataclass
from pathlib import Path

TEXT = Path(__file__).with_name("access.txt").read_text()
ROLES = ["viewer", "buyer", "scheduler", "inspector", "operator", "manager", "admin"]
GROUPS = {name: roles.split() for name, roles in re.findall(r"^# (\w+) {2,}((?:\w+ +)*admin)$", TEXT, re.MULTILINE)}
BLANK = re.compile(r"<(\w+)>")


@dataclass(frozen=True)
class Rule:
    method: str
    path: str
    group: str
    whole_company: bool

    def __str__(self):
        return f"{self.method} {self.path}"

    @property
    def is_api(self):
        return self.path.startswith("/api/")

    @property
    def kinds(self):
        return BLANK.findall(self.path)

    def url(self, values):
        return BLANK.sub(lambda found: str(values[found[1]]), self.path)


def _paths(path):
    either = re.search(r"\{(.*?)\}", path)
    return [path.replace(either[0], word) for word in either[1].split(",")] if either else [path]


def _rules():
    for line in TEXT.splitlines():
        if line and not line.startswith("#"):
            methods, paths, group, *mark = line.split()
            assert group in [*GROUPS, "anyone", "link"] and mark in ([], ["company"]), line
            for method in methods.split(","):
                yield from (Rule(method, path, group, bool(mark)) for path in _paths(paths))


RULES = list(_rules())

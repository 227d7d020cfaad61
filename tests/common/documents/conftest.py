import pytest

from common.services.imports import import_files
from common.services.sources import Choices
from tests import make
from tests.books import book


@pytest.fixture
def company(db):
    make.load(
        items="sku,name\nHOSE,Garden hose\nTAP,Brass tap\nNUT,Wing nut\nREEL,Hose reel\nCART,Hose cart\n00750,Washer",
        locations="code,name\nYARD,The yard",
        vendors="code,name\nOAK,Oakley Fittings",
    )


@pytest.fixture
def bring(company, tmp_path):
    """bring("stock", text or rows, negatives="sales"): the outcome of loading one file, with those answers."""

    def load(table, content, suffix="xlsx", **answers):
        if isinstance(content, str):
            (path := tmp_path / "export.csv").write_text(content + "\n")
        else:
            path = book(tmp_path / f"export.{suffix}", Sheet1=content)
        answers = {key.replace("_", ":"): answer for key, answer in answers.items()}
        (outcome,) = import_files(user=None, paths=[path], choices=Choices(table, answers=answers))
        totals = outcome.totals
        assert totals.read == totals.used + totals.passed_over
        return outcome

    return load

import pytest

from analyzer.witness import confirmation


@pytest.fixture(autouse=True)
def faults_of_the_search_show(monkeypatch):
    monkeypatch.setattr(confirmation, "TOLERATED", ())

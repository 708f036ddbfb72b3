"""With ABSINT_NO_SKIPS set, as in CI, a soundness test that is skipped fails."""

import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("ABSINT_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"A soundness test must not be skipped here: {report.longrepr}"
    return report

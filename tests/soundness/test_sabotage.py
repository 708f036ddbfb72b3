"""Each planted fault still fits the analyzer's source."""

import pytest

from .sabotage import FAULTS, broken_source
from .sources import SOURCES


@pytest.mark.parametrize("name", FAULTS)
def test_the_fault_can_be_planted(name):
    fault = FAULTS[name]
    compile(broken_source(fault), fault.file, "exec")
    assert fault.source in SOURCES

"""A few concurrent programs against all their interleavings."""

from collections import Counter

import pytest

from analyzer.concurrency.schedule import Schedule

from .caps import CAN_BE_LOWERED
from .interleavings.trial import try_seed


def test_no_error_or_race_is_missed(tmp_path):
    total = Counter()
    for seed in range(24):
        counts, missed = try_seed(seed, tmp_path)
        assert missed == [], seed
        total.update(counts)
    assert min(total["errors"], total["races"], total["proven"]) > 5


@pytest.mark.skipif(not CAN_BE_LOWERED, reason="compiled classes cannot be patched")
def test_a_scheduler_that_never_preempts_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(Schedule, "can_run", lambda self, a, at, b, where: where.phase > 0)
    assert any(try_seed(seed, tmp_path)[1] for seed in range(24))

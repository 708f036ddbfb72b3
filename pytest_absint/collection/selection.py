"""Keeps a project's pytest settings, made for its Python tests, from hiding a failing item."""

import os
import re
import shlex
from collections.abc import Generator
from typing import Final

import pytest

from pytest_absint.collection.nodes import VerdictItem

_SELECTS: Final = re.compile(r"-[vqxsl]*[km].*|--(deselect(=.*)?|lf|last-failed|sw.*|stepwise.*)")
_ONLY_OURS: Final = re.compile(r"-[vqxsl]*m=?(absint)?")


def _typed(config: pytest.Config) -> list[str]:
    words = [*shlex.split(os.environ.get("PYTEST_ADDOPTS", "")), *config.invocation_params.args]
    return [str(word) for word in words]


def is_asked_for(config: pytest.Config) -> bool:
    """Whether `--absint` comes from the user, and not only from the project's `addopts`."""
    return "--absint" in _typed(config) or "--absint" not in config.getini("addopts")


class Selection:
    """A plugin. Items that the user deselects stay deselected."""

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None, None, None]:
        updating = config.getoption("--absint-update-baseline")
        needed = [
            item
            for item in items
            if isinstance(item, VerdictItem)
            and (updating or (item.verdict.problem and item.verdict.excuse is None))
        ]
        yield
        kept = set(items)
        lost = [item for item in needed if item not in kept]
        if lost and is_asked_for(config) and not _user_selects(config):
            items += lost
            if reporter := config.pluginmanager.get_plugin("terminalreporter"):
                back, stats = set(lost), reporter.stats
                stats["deselected"] = [
                    each for each in stats.get("deselected", []) if each not in back
                ]
                if not stats["deselected"]:
                    del stats["deselected"]


def _user_selects(config: pytest.Config) -> bool:
    all_ours = config.getoption("markexpr") == "absint"
    return any(
        _SELECTS.fullmatch(word) and not (all_ours and _ONLY_OURS.fullmatch(word))
        for word in _typed(config)
    )

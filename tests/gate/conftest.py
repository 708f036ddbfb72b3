import pytest

from .analyzed import Analyzed
from .model import Scratch
from .repository import Repository


@pytest.fixture
def project(tmp_path):
    return Scratch(tmp_path / "project")


@pytest.fixture
def repository(tmp_path):
    return Repository(tmp_path / "repository")


@pytest.fixture
def analyzed(tmp_path):
    return Analyzed(tmp_path / "project")

"""Every lone C file under cases/ gets the alarms that its comments mark, and no others."""

import pytest
from expectations import CASES, found, lone_files, marked, result_of


@pytest.mark.parametrize("path", lone_files(), ids=lambda path: path.relative_to(CASES).as_posix())
def test_case(path):
    result = result_of(path)
    messages = "\n".join(f"{a['line']}: {a['kind']}: {a['message']}" for a in result["alarms"])
    assert found(result) == marked(path), messages

"""Every lone C file under cases/ gets the alarms that its comments mark, and no others.

A line that ends in `// proven` or `// assumed` must have that verdict, so that no proof decays.
"""

import pytest
from expectations import CASES, found, lone_files, marked, marked_verdicts, result_of, verdict_of


@pytest.mark.parametrize("path", lone_files(), ids=lambda path: path.relative_to(CASES).as_posix())
def test_case(path):
    result = result_of(path, details=["checks"])
    messages = "\n".join(f"{a['line']}: {a['kind']}: {a['message']}" for a in result["alarms"])
    assert found(result) == marked(path), messages
    expected = marked_verdicts(path)
    assert {line: verdict_of(result, path, line) for line in expected} == expected

"""What the headers cannot tell of a library is listed where it matters."""

import pytest
from expectations import result_of

NANO = ["--specs=nano.specs"]


@pytest.mark.parametrize(
    ("call", "cflags", "words"),
    [
        ("fesetround(0x800)", [], "rounded to nearest"),
        ("fesetround(0)", [], None),
        ('printf("%lld", 1LL)', [], "not linked with newlib-nano"),
        ('printf("%ld", 1L)', [], None),
        ('printf("%f", 1.0)', NANO, "-u _printf_float"),
    ],
)
def test_assumption(tmp_path, call, cflags, words):
    path = tmp_path / "a.c"
    path.write_text(
        f"#include <stdio.h>\nint fesetround(int);\nint main(void) {{ return {call}; }}"
    )
    result = result_of(path, target="arm-cortex-m", cflags=cflags)
    listed = [one["message"] for one in result["assumptions"] if one["line"] == 3]
    assert [words in message for message in listed] == [True] if words else not listed

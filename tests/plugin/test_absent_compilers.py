"""The target that stands in for a cross compiler which is not installed."""

import pytest
from expectations import result_of

from pytest_absint.toolchain.compilers import target_of

COMPILERS = [
    ("arm-zephyr-eabi-gcc", [], "arm-cortex-m"),
    ("riscv64-zephyr-elf-gcc", ["-march=rv32imac"], "riscv32"),
    ("riscv-none-embed-gcc", [], "riscv32"),
    ("xtensa-esp32-elf-gcc", [], "riscv32"),
    ("x86_64-zephyr-elf-gcc", [], "x86_64"),
]


@pytest.mark.parametrize(("name", "flags", "target"), COMPILERS)
def test_for_a_database(name, flags, target):
    assert target_of(f"/opt/sdk/bin/{name}", flags) == target


@pytest.mark.parametrize(("name", "flags", "target"), COMPILERS)
def test_for_the_setting(tmp_path, name, flags, target):
    size = 8 if target == "x86_64" else 4
    (tmp_path / "a.c").write_text(f'_Static_assert(sizeof(long) == {size}, "");')
    result = result_of(tmp_path / "a.c", compiler=f"/opt/sdk/bin/{name}", cflags=flags)
    assert result["error"] is None


def test_a_64_bit_risc_v_is_not_taken_for_a_32_bit_one(tmp_path):
    (tmp_path / "a.c").write_text('_Static_assert(sizeof(long) == 8, "");')
    result = result_of(tmp_path / "a.c", compiler="/opt/sdk/bin/riscv64-zephyr-elf-gcc")
    assert result["error"] is None

"""The memory map: `linker_script` and `[[memory]]`."""

import pytest

from pytest_absint.errors import InputError
from pytest_absint.settings.document import Document
from pytest_absint.settings.model import load

SCRIPT = """\
/* Größen */
ENTRY(Reset_Handler)
_boot = DEFINED(_boot) ? _boot : 0x2000;
MEMORY
{
  FLASH (rwx) : ORIGIN = 0x08000000 + _boot, LENGTH = 64K - _boot - _page
  SETUP (r)   : org = ORIGIN(FLASH) + LENGTH(FLASH), len = _page
  RAM (xrw)   : ORIGIN = 0x20000000, LENGTH = (1 << 2) * 5k
  BACKUP (!x) : o = 40024000h l = 010
  NONE (rx)   : ORIGIN = 0x60000000, LENGTH = 0K
}
_page = 1M / 1024;
REGION_ALIAS("DATA", RAM);
SECTIONS { .text : { *(.text*) } >FLASH  .data : { *(.data*) } >DATA AT> FLASH }
"""
REGIONS = [
    ("FLASH", 0x08002000, 0xDC00, "flash", True),
    ("SETUP", 0x0800FC00, 0x400, "flash", False),
    ("RAM", 0x20000000, 20 * 1024, "ram", True),
    ("BACKUP", 0x40024000, 8, "ram", False),
]


@pytest.fixture
def regions(tmp_path):
    def read(script=None, settings='linker_script = "ld/chip.ld"'):
        (tmp_path / "ld").mkdir(exist_ok=True)
        if script is not None:
            data = script if isinstance(script, bytes) else script.encode()
            (tmp_path / "ld" / "chip.ld").write_bytes(data)
        (tmp_path / "absint.toml").write_text(settings)
        memory = load(Document(tmp_path / "absint.toml")).analysis["memory"]
        return [(r.get("name"), r["start"], r["size"], r["kind"], r.get("used")) for r in memory]

    return read


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_script_gives_its_regions(regions, encoding, newline):
    assert regions(SCRIPT.replace("\n", newline).encode(encoding)) == REGIONS


def test_regions_may_be_in_an_included_script(regions, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "map-1.ld").write_text(SCRIPT)
    assert regions("INCLUDE parts/map-1.ld\nINCLUDE of_the_toolchain.ld") == REGIONS


def test_named_regions_come_before_those_of_the_script(regions):
    named = '[[memory]]\nstart = 0x1FFF_F000\nsize = 0x800\nkind = "flash"'
    found = regions(SCRIPT, f'linker_script = "ld/chip.ld"\n{named}')
    assert found == [(None, 0x1FFFF000, 0x800, "flash", None), *REGIONS]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("5k", "5kB", r"chip.ld:8: expected a number or a symbol, not `5kB`"),
        ("_page = 1M / 1024", "", r"chip.ld:6: `_page` has no value"),
        ("1M / 1024", "1M / 0", r"chip.ld:12: `/` has no result"),
        ("1M / 1024", "LENGTH(SETUP)", r"depends on itself"),
        ("ORIGIN(FLASH)", "ORIGIN(ROM)", r"chip.ld:7: there is no region `ROM`"),
        ("RAM (xrw)   :", "RAM (xrw)", r"chip.ld:8: expected `:`, not `ORIGIN`"),
        ("64K", "1K", r"chip.ld:6: `FLASH` lies outside the address space"),
        ("Größen */", "", r"chip.ld:1: this comment has no end"),
        ("MEMORY", "PHDRS", r"chip.ld: has no MEMORY regions"),
        ("ENTRY(Reset_Handler)", "INCLUDE chip.ld", r"chip.ld:2: `chip.ld` is included too deeply"),
    ],
)
def test_a_faulty_script_is_refused_at_its_line(regions, old, new, message):
    with pytest.raises(InputError, match=message):
        regions(SCRIPT.replace(old, new))


def test_a_script_that_is_cut_short_is_read_or_refused(regions):
    for length in range(0, SCRIPT.index("_page = "), 3):
        with pytest.raises(InputError):
            regions(SCRIPT[:length])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('linker_script = "gone.ld"', r"absint.toml:1: .*gone.ld` does not exist"),
        ("[memory]\nstart = 0", r"double brackets"),
        ('[[memory]]\nstart = 0\nkind = "ram"', r"absint.toml:1: this region has no `size`"),
        ('[[memory]]\nstart = 0\nsize = 1\nkind = "rom"', r"absint.toml:4: unknown kind of memory"),
        ('[[memory]]\nstart = 0\nsize = "32K"\nkind = "ram"', r"absint.toml:3: .*a whole number"),
    ],
)
def test_faulty_settings_are_refused(regions, settings, message):
    with pytest.raises(InputError, match=message):
        regions(None, settings)

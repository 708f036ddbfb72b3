"""Reading and checking settings."""

import dataclasses
import re
import typing
from pathlib import Path

import pytest

from analyzer import request, results
from analyzer.frontend.targets import TARGETS
from pytest_absint import plugin
from pytest_absint.errors import InputError
from pytest_absint.findings import Finding
from pytest_absint.settings import schema
from pytest_absint.settings.document import Document
from pytest_absint.settings.model import load

MANUAL = (Path(__file__).parents[2] / "docs" / "settings.md").read_text()
SAMPLE = """\
# Größen
target = "arm-cortex-m"
compiler = "arm-none-eabi-gcc"
cflags = [
    "-Iinclude",
    "-DNDEBUG",
]
compile_commands = "build/compile_commands.json"
exclude = ["vendor/*"]
entry = "main"
enable = ["unsigned-overflow"]
disable = []
clock_function = "wait_for_clock"
max_clock = 3_600_000
interrupts = ["*_IRQHandler"]
default_float_range = [-1e6, 1e6]

[inputs]
adc_raw = [0, 4095]
pid_step.dt = [0.001, 0.1]
"read_sensor()" = [-40, 125]

[precision]
domains = ["clock", "octagon"]
loops = { "src/a.c:3" = 4 }

[precision.functions.crc]
unroll = 8

[[programs]]
name = "firmware"
sources = ["src/*.c"]
entry = "start"
"""


@pytest.fixture
def read(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src" / "a.c").touch()

    def read(content, name="absint.toml"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(Document(tmp_path / name))

    return read


def names_of(dataclass):
    return {field.name for field in dataclasses.fields(dataclass)}


def test_the_schema_is_in_step_with_the_analyzer():
    assert {*schema.PRECISION, "functions"} == names_of(request.Precision)
    from_the_plugin = {"root", "sources", "program", "precision", "packs", "details"}
    from_the_plugin.add("entry_required")
    from_the_plugin |= {"recorded_contracts", "recorded_invariants", "rerecord"}
    from_the_plugin.add("written_elsewhere")
    entries = {"headers", "exclude", "excluded"}  # the plugin works these out
    assert {*schema.ANALYSIS, *from_the_plugin, *entries} == names_of(request.Request)
    assert schema.DOMAINS == request.DOMAINS
    assert set(schema.TARGETS) == set(TARGETS)
    assert set(typing.get_type_hints(results.Alarm)) <= names_of(Finding)


@pytest.mark.parametrize("name", schema.PRECISION)
def test_each_precision_default_is_valid_and_as_the_manual_says(name):
    default = getattr(request.Precision(), name)
    value = list(default) if isinstance(default, tuple) else default
    assert schema.PRECISION[name](value, (name,)) == value
    if isinstance(default, int | float):
        assert f"| `{name}` | {default} |" in MANUAL


def test_the_manual_has_every_option_and_setting():
    options = [usage.partition("=")[0] for usage in (*plugin._SWITCHES, *plugin._OPTIONS)]
    names = [*options, *schema.SETTINGS, *schema.PRECISION]
    assert [name for name in names if not re.search(rf"`\[*{name}[]`=]", MANUAL)] == []


def test_the_analyzer_gets_what_was_written(read, tmp_path):
    settings = read(SAMPLE)
    data = {"root": "/", "sources": [], **settings.analysis, "precision": settings.precision}
    asked = request.Request.from_json(data)
    assert (asked.target, asked.max_clock) == ("arm-cortex-m", 3_600_000)
    assert asked.inputs["pid_step.dt"] == [0.001, 0.1]
    assert asked.precision.of("crc").unroll == 8
    assert asked.precision.of("crc").domains == ("clock", "octagon")
    assert settings.compile_commands == tmp_path / "build" / "compile_commands.json"
    assert settings.programs[0].sources == (tmp_path / "src" / "a.c",)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_settings_as_people_save_them(read, encoding, newline):
    assert vars(read(SAMPLE.replace("\n", newline).encode(encoding))) == vars(read(SAMPLE))


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("compile_commands", "compile-commands", 8, "did you mean `compile_commands`?"),
        ('"-DNDEBUG"', "1", 4, "`cflags` must be a non-empty string, not 1"),
        ("unsigned-overflow", "unsigned_overflow", 11, "did you mean `unsigned-overflow`?"),
        ("disable = []", 'disable = ["unsigned-overflow"]', 12, "both enabled and disabled"),
        ("3_600_000", "true", 14, "a whole number"),
        ("[0, 4095]", "[4095, 0]", 19, "lower bound first"),
        ("[0, 4095]", "[0, inf]", 19, "a finite number"),
        ("adc_raw", "default_float_range", 19, "it belongs at the top level"),
        ('"read_sensor()"', "read_sensor()", 21, "invalid TOML"),
        ("[precision]", "[precission]", 23, "did you mean `precision`?"),
        ('"octagon"', '"octagons"', 24, "did you mean `octagon`?"),
        ("a.c:3", "a.c", 25, 'named by "path:line"'),
        ("unroll = 8", "unrol = 8", 28, "`precision.functions.crc.unrol`; did you mean `unroll`?"),
        ("[[programs]]", "[programs]", 30, "double brackets"),
        ('name = "firmware"', "", 30, "has no `name`"),
        ("src/*.c", "source/*.c", 32, "matches no C file"),
        ('entry = "start"', "cflags = []", 33, "it belongs at the top level"),
    ],
)
def test_a_mistake_is_located_and_explained(read, old, new, line, message):
    with pytest.raises(InputError, match=rf"absint\.toml:{line}: .*{re.escape(message)}"):
        read(SAMPLE.replace(old, new, 1))


def test_a_mistake_in_pyproject_is_located_behind_a_long_list(read):
    text = "[project]\nfiles = [\n" + '"a=b",\n' * 5000 + "]\n[tool.absint]\nentri = 'main'"
    with pytest.raises(InputError, match=r"pyproject\.toml:5005: .*`entry`"):
        read(text, "pyproject.toml")


@pytest.mark.parametrize(
    ("pattern", "excluded"),
    [
        ("vendor", ["vendor/a.c", "vendor/x/b.c"]),
        ("./vendor/x/", ["vendor/x/b.c"]),
        ("vendor\\*", ["vendor/a.c", "vendor/x/b.c"]),
        ("**/a.c", ["a.c", "vendor/a.c"]),
    ],
)
def test_exclude_patterns(read, tmp_path, pattern, excluded):
    settings = read(f"exclude = ['{pattern}']")
    names = ["a.c", "vendor.c", "vendor/a.c", "vendor/x/b.c"]
    assert [name for name in names if settings.excludes(tmp_path / name)] == excluded


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("avr-gcc", "avr-gcc"),
        ("my tools/gcc", "ROOT/my tools/gcc"),
        ("ccache tools/clang --sysroot=/opt", "ccache ROOT/tools/clang --sysroot=/opt"),
    ],
)
def test_a_compilers_path_starts_at_the_settings(read, tmp_path, written, meant):
    (tmp_path / "my tools").mkdir()
    (tmp_path / "my tools" / "gcc").touch()
    assert read(f'compiler = "{written}"').compiler == meant.replace("ROOT", str(tmp_path))


def test_damaged_settings_give_a_result_or_a_located_error(read, mutants):
    refused = 0
    for mutant in mutants(SAMPLE.encode(), 600):
        try:
            read(mutant)
        except InputError as error:
            refused += 1
            assert re.search(r"absint\.toml(:[1-9]\d*: |: is n)", str(error)), mutant
    assert 300 < refused < 600

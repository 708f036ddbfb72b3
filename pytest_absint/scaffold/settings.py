"""A first absint.toml. What the project shows is set; what only its owner knows is a comment."""

import json
from dataclasses import dataclass, field
from typing import Final

from pytest_absint.common.kinds import RECOMMENDED_KINDS

_WIDTH: Final = 100
_TEMPLATE: Final = """\
# Settings for `pytest --absint`. Paths start at this folder.

# The processor: arm-cortex-m, riscv32, avr, msp430, aarch64, i386 or x86_64.
# Without it, sizes and alignments are those of the machine that runs the analysis.
{target}{compiler}

# The -I and -D flags of your build. When those change, change these.
{cflags}

# Or take each file's flags from a compilation database. CI must have it too.
{compile_commands}
{linker_script}
# Files that are not yours to prove. They get no alarms, so read this list.
{exclude}

# Handlers that may run between any two accesses of the main program. Add each new one.
{interrupts}

# Kinds of alarm beyond the default ones.
{enable}

# The range of each value from outside. A green run is a proof only if these are true.
[inputs]
# adc_raw = [0, 4095]
# "read_sensor()" = [-40, 125]

# Files that are linked are analyzed together, which is more precise than each alone.
{program}
"""


@dataclass
class Draft:
    target: str | None = None
    compiler: str | None = None
    cflags: list[str] = field(default_factory=list)
    compile_commands: str | None = None
    linker_script: str | None = None
    exclude: dict[str, str] = field(default_factory=dict)  # each pattern, and why
    interrupts: list[str] = field(default_factory=list)
    program: str | None = None
    sources: list[str] = field(default_factory=list)  # none for those of the database

    def text(self) -> str:
        program = '# [[programs]]\n# name = "firmware"\n# sources = ["src/*.c"]'
        if self.program is not None:
            program = f"[[programs]]\nname = {toml_string(self.program)}"
            program += f"\n{_list('sources', self.sources)}" * bool(self.sources)
        script = f"\n# For its memory map.\n{_string('linker_script', self.linker_script, '')}\n"
        reasons = "".join(f"  {toml_string(p)},  # {why}\n" for p, why in self.exclude.items())
        return _TEMPLATE.format(
            target=_string("target", self.target, "arm-cortex-m"),
            compiler=f"\ncompiler = {toml_string(self.compiler)}" if self.compiler else "",
            cflags=_list("cflags", self.cflags, "-Iinclude", "-DBOARD=2"),
            compile_commands=_string(
                "compile_commands", self.compile_commands, "build/compile_commands.json"
            ),
            linker_script=script if self.linker_script else "",
            exclude=f"exclude = [\n{reasons}]" if reasons else _list("exclude", [], "vendor/*"),
            interrupts=_list("interrupts", self.interrupts, "*_IRQHandler"),
            enable=_list("enable", list(RECOMMENDED_KINDS)),
            program=program,
        )


def toml_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _string(name: str, value: str | None, example: str) -> str:
    return "# " * (value is None) + f"{name} = {toml_string(value or example)}"


def _list(name: str, values: list[str], *examples: str) -> str:
    items = [toml_string(value) for value in values or examples]
    line = "# " * (not values) + f"{name} = [{', '.join(items)}]"
    return (
        line
        if len(line) <= _WIDTH
        else "\n".join([f"{name} = [", *(f"  {i}," for i in items), "]"])
    )

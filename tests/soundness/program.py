"""A program under test."""

import json
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

FILE = "program.c"
# ASan is blind within a record, and no sanitizer knows all that a library function requires.
MAY_HIDE_ERRORS = "/* The sanitizers may miss an error here. */\n"
# What follows this in a driver is compiled on its own, and may replace weak symbols.
ANOTHER_FILE = "/* Another file. */\n"
# Begins the value that a run finds in a variable which the analyzer sees uninitialized.
GHOST_VALUE = "/*@ ="
_DRIVER = re.compile(r"^#ifdef DRIVER\n(.*)^#endif\n\Z", re.DOTALL | re.MULTILINE)


@dataclass(frozen=True)
class Program:
    """Its inputs are its volatile globals. The `driver` is compiled with it but not analyzed: it
    has a library's `main`, and `absint_interrupt`, which calls a handler. The same goes for
    ghost code, which stands between `/*@` and `@*/` in the text."""

    text: str
    settings: dict = field(default_factory=dict)
    driver: str = ""
    caps: tuple = ()  # the names of those that are lowered
    compiler: str = "clang"

    def save(self, path):
        driver = f"#ifdef DRIVER\n{self.driver}#endif\n" if self.driver else ""
        path.write_text(self.text + driver)
        harness = {"caps": self.caps, "compiler": self.compiler}
        path.with_suffix(".toml").write_text(_toml(self.settings | {"harness": harness}))

    @staticmethod
    def load(path):
        text, beside = Path(path).read_text(), Path(path).with_suffix(".toml")
        settings = tomllib.loads(beside.read_text()) if beside.exists() else {}
        harness = settings.pop("harness", {})
        found = _DRIVER.search(text)
        text, driver = (text[: found.start()], found[1]) if found else (text, "")
        caps, compiler = tuple(harness.get("caps", ())), harness.get("compiler", "clang")
        return Program(text, settings, driver, caps, compiler)


def _toml(settings):
    lines = [f"{k} = {json.dumps(v)}" for k, v in settings.items() if not isinstance(v, dict)]
    for name, table in settings.items():
        if isinstance(table, dict) and table:
            lines += ["", f"[{name}]"]
            lines += [f"{_key(key)} = {json.dumps(value)}" for key, value in table.items()]
    return "\n".join(lines).lstrip() + "\n"


def _key(name):
    return name if name.isidentifier() else json.dumps(name)

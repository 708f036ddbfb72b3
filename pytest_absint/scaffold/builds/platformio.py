"""A build by PlatformIO, from the database that it writes for one environment."""

import configparser
import os
import re
import shlex
from dataclasses import replace
from pathlib import Path

from pytest_absint.reports import sources
from pytest_absint.scaffold.builds.database import read_database
from pytest_absint.scaffold.builds.model import Build, NoBuildError, linker_scripts
from pytest_absint.scaffold.builds.tools import Tools


def read_platformio(command: list[str], folder: Path, tools: Tools, wanted: str | None) -> Build:
    settings = configparser.ConfigParser(
        interpolation=None, strict=False, inline_comment_prefixes=(";", "#")
    )
    try:
        settings.read_string(sources.read(folder / "platformio.ini"))
    except configparser.Error as error:
        raise NoBuildError(f"platformio.ini: {' '.join(error.message.split())}") from None
    names = [name.removeprefix("env:") for name in settings if name.startswith("env:")]
    defaults = re.findall(r"[^\s,]+", settings.get("platformio", "default_envs", fallback=""))
    named = re.search(r"(?:^| )(?:-e ?|--environment[ =])(\S+)", " ".join(command))
    chosen = named[1] if named else wanted or next(iter([*defaults, *names]), None)
    if chosen is None:
        raise NoBuildError("platformio.ini has no environment")
    run = command if command[1:] else [*command, "run"]
    database = folder / "compile_commands.json"
    is_ours = not os.path.lexists(database)
    try:
        finished = tools.run([*run, *["-e", chosen] * (not named), "-t", "compiledb"], folder)
        if not finished.succeeded:
            raise NoBuildError(finished.complaint)
        build = read_database(database, folder)
    finally:
        if is_ours:
            database.unlink(missing_ok=True)
    if others := [name for name in names if name != chosen]:
        tools.say(f"Took the environment `{chosen}`. `--image` chooses from: {', '.join(others)}.")

    def option(name: str) -> str:
        return settings.get(f"env:{chosen}", name, fallback=settings.get("env", name, fallback=""))

    words = option("build_flags").split()
    words += ["-T", script] if (script := option("board_build.ldscript")) else []
    image = replace(build.images[0], name=chosen, linker_scripts=linker_scripts(words, folder))
    install = f"python -m pip install platformio && pio pkg install -e {shlex.quote(chosen)}"
    return Build([image], build.compilations, install=install)

"""A build by GNU Make, from a dry run."""

import os
from pathlib import Path
from typing import Final

from pytest_absint.scaffold.builds.model import Build, Image, NoBuildError
from pytest_absint.scaffold.builds.tools import Tools
from pytest_absint.scaffold.builds.transcript import Transcript

MAKEFILES: Final = ("GNUmakefile", "makefile", "Makefile")


def read_make(command: list[str], folder: Path, tools: Tools) -> Build:
    dry_run = [*command, "--dry-run", "--keep-going", "--print-directory"]
    finished = tools.run(dry_run, folder)
    transcript = Transcript(finished.output, folder)
    if transcript.has_gaps or not transcript.compilations:
        # Some of it is built already. Make would really remake a makefile, even in a dry run.
        kept = [f"--old-file={name}" for name in MAKEFILES if name in os.listdir(folder)]
        finished = tools.run([*dry_run, "--always-make", *kept], folder)
        transcript = Transcript(finished.output, folder)
    if not any(each.source.suffix == ".c" for each in transcript.compilations):
        raise NoBuildError(finished.complaint or "its default goal compiles no C file")
    if not finished.succeeded:
        tools.say(f"Make has failed in part, so files may be missing: {finished.complaint}")

    def generate(image: Image, names: list[str]) -> None:
        goals = {
            (directory, word)
            for directory, word in transcript.outputs
            if any(f"/{word}".endswith(f"/{name}") for name in names) and word[:1] != "-"
        }
        # Without the user's goals, which would build everything.
        variables = [word for word in command[1:] if "=" in word and not word.startswith("-")]
        for directory, goal in sorted(goals):
            tools.run([command[0], *variables, goal], directory)

    return Build(transcript.images, transcript.compilations, generate=generate)

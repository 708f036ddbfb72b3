"""`absint init`: the settings and the workflow of a project, from what its build does."""

import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from pytest_absint.errors import InputError
from pytest_absint.files import git_top_level, read_text, relative_path, write_atomically
from pytest_absint.scaffold.builds.search import found_build, named_build
from pytest_absint.scaffold.builds.tools import Tools
from pytest_absint.scaffold.choice import chosen_image
from pytest_absint.scaffold.describing import FromBuild, Setup, without_build
from pytest_absint.scaffold.portable import ignored_by_git
from pytest_absint.scaffold.workflow import WORKFLOWS, Needs, installed_from, workflow
from pytest_absint.settings.document import Document


def initialize(
    folder: Path,
    ci: str,
    source: str | None,
    build: str | None,
    image: str | None,
    say: Callable[[str], None],
) -> None:
    """Writes the files that are not there yet, and tells what it does."""
    if not folder.is_dir():
        raise InputError("no such folder", folder)
    if source is not None and not re.fullmatch(r"git\+[a-z]+://\S+", source):
        raise InputError(f"--source must be like git+https://HOST/PATH@COMMIT, not `{source}`")
    root = Path(os.path.realpath(folder))

    if existing := _settings_in(root):
        say(f"Kept {_shown(existing)}.")
        needs = _needs_of(existing)
    else:
        with tempfile.TemporaryDirectory(prefix="absint-") as scratch:
            setup = _setup(root, build, image, Tools(say, Path(os.path.realpath(scratch))))
        _write_settings(root, setup, say)
        needs = setup.needs
    if ci in WORKFLOWS:
        _write_workflow(root, ci, source or installed_from(), needs, say)
    command = f"pytest --absint {_shown(root)}"
    say(f"Next, run `{command}`. To accept today's alarms, add `--absint-update-baseline`.")


def _setup(root: Path, named: str | None, image: str | None, tools: Tools) -> Setup:
    if named == "none":
        return without_build(root)
    if named is not None:
        build = named_build(named, root, tools, image)
    elif (found := found_build(root, tools, image)) is not None:
        build = found
    else:
        tools.say(
            "No build gives the flags and sources. Write them into absint.toml, or delete it and"
            ' name one, as in --build="make BOARD=rev2" or --build=out/compile_commands.json.'
        )
        return without_build(root)
    return FromBuild(root, build, chosen_image(build, image, root, tools.say), tools).setup()


def _write_settings(root: Path, setup: Setup, say: Callable[[str], None]) -> None:
    for path, content in setup.files.items():
        if not os.path.lexists(path):
            write_atomically(path, content)
            say(f"Wrote {_shown(path)}. Commit it, since CI does not run the build.")
        elif not path.is_file() or path.read_bytes() != content:
            say(f"Kept {_shown(path)}, which differs from the build. To renew it, delete it too.")
    write_atomically(root / "absint.toml", setup.draft.text())
    for path in sorted(ignored_by_git([*setup.files, root / "absint.toml"], root)):
        say(f"git ignores {_shown(path)}, so add it with `git add --force`.")
    is_known = setup.draft.target or setup.needs.compiler
    todo = "" if is_known else " Set `target` there to your processor."
    say(f"Wrote {_shown(root / 'absint.toml')}.{todo}")


def _write_workflow(
    root: Path, ci: str, source: str | None, needs: Needs, say: Callable[[str], None]
) -> None:
    top = git_top_level(root) or root
    path = top / WORKFLOWS[ci]
    if os.path.lexists(path):
        say(f"Kept {_shown(path)}. The template for it is ci-templates/{ci}.yml.")
        return
    write_atomically(path, workflow(ci, source, relative_path(root, top), needs))
    todo = "" if source else " Set ABSINT_SOURCE there to pytest-absint's git URL."
    if needs.compiler and not (needs.packages or needs.install):
        todo += f" If the analysis uses `{needs.compiler}` here, add a step that installs it."
    say(f"Wrote {_shown(path)}.{todo}")


def _shown(path: Path) -> str:
    return relative_path(path, Path.cwd())


def _settings_in(root: Path) -> Path | None:
    if os.path.lexists(own := root / "absint.toml"):
        return own
    shared = root / "pyproject.toml"
    if shared.is_file() and "absint" in read_text(shared) and Document(shared).table is not None:
        return shared
    return None


def _needs_of(settings: Path) -> Needs:
    try:
        table = Document(settings).table
    except InputError:  # for the analysis to report
        return Needs()
    table = table if isinstance(table, dict) else {}
    usual = {"arm-cortex-m": "arm-none-eabi-gcc", "avr": "avr-gcc"}.get(str(table.get("target")))
    compiler = table.get("compiler", usual)
    return Needs(compiler if isinstance(compiler, str) else None)

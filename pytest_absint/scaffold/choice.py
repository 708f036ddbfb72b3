"""Which of a build's executables the settings describe."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from pytest_absint.errors import InputError
from pytest_absint.scaffold.builds.database import defines_main
from pytest_absint.scaffold.builds.model import Build, Image
from pytest_absint.scaffold.vendors import is_for_trying
from pytest_absint.toolchain.compilers import target_of


def chosen_image(
    build: Build, wanted: str | None, root: Path, say: Callable[[str], None]
) -> Image | None:
    """None for a library. Linked to its tests, it would be proven only for the calls in those."""
    images = [image for image in build.images if image.sources(".c")]
    names = list(dict.fromkeys(image.name for image in images))
    if wanted is not None:
        if wanted not in names:
            raise InputError(
                f"--image: the build has no `{wanted}`, but: {', '.join(names) or 'none'}"
            )
        return next(image for image in images if image.name == wanted)
    serious = [image for image in images if not _is_for_trying(image, root)]
    firmware = [image for image in serious if is_firmware(image)]
    with_main = [image for image in serious if any(map(defines_main, image.sources(".c")))]
    chosen = None
    if firmware:
        chosen = max(firmware, key=lambda image: len(image.sources(".c")))
    elif len(with_main) == 1 and _is_most_of(with_main[0], build, root):
        chosen = with_main[0]
    others = ", ".join(name for name in names if chosen is None or name != chosen.name)
    if chosen is not None and others:
        say(f"Took the image `{chosen.name}`. `--image` chooses from: {others}.")
    elif chosen is None:
        hint = f" To link a program, `--image` chooses from: {others}." if with_main else ""
        say(f"The build has no single program, so each file is analyzed alone, as a library.{hint}")
    return chosen


def is_firmware(image: Image) -> bool:
    commands = [each.command for each in image.compilations]
    return bool(image.linker_scripts) or any(
        target_of(command.compiler, command.flags)
        or re.search(r"-(elf|eabi)-", os.path.basename(command.compiler))
        for command in commands
    )


def _is_most_of(image: Image, build: Build, root: Path) -> bool:
    """Or else it is a tool beside a library, which would count as not built."""
    sources = {each.source for each in build.compilations if each.source.suffix == ".c"}
    return all(_lies_in_trial(path, root) for path in sources.difference(image.sources(".c")))


def _is_for_trying(image: Image, root: Path) -> bool:
    mains = filter(defines_main, image.sources(".c"))
    return any(_lies_in_trial(main, root) for main in mains)


def _lies_in_trial(source: Path, root: Path) -> bool:
    parts = source.relative_to(root).with_suffix("").parts if root in source.parents else ()
    return any(map(is_for_trying, parts))

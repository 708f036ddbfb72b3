"""Which folders hold code that is not the project's own to prove.

An excluded file gets no alarms, so a name that projects also give to their own code, such as
`drivers` or `lib`, is not enough.
"""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Final

from pytest_absint.reports import sources

_NAME: Final = re.compile(
    r"(?i)vendor(s|ed)?|(third|3rd)[-_]?party|externals?|managed_components|middlewares"
    r"|cmsis([-_].*)?|\w+_(hal|stdperiph|usb_device|usb_host)_(driver|library)|freertos-kernel"
)
_FOR_TRYING: Final = re.compile(r"(?i)(.*[-_])?(tests?|examples?|demos?|docs?|bench\w*)([-_].*)?")
_NOTICE: Final = re.compile(
    r"(?i)(?:copyright|\(c\)|©)[^\n]{0,60}?\b(stmicro|arm (?=l)|atmel|microchip|nordic semi|nxp"
    r"|freescale|texas instr|silicon lab|espressif|raspberry pi|renesas|infineon|cypress"
    r"|gigadevice|nuvoton|nanjing qinheng|maxim integrated|analog devices|amazon\.com|segger)"
)
_NOTICE_CHARACTERS: Final = 4000
_USERS_PART: Final = "USER CODE BEGIN"  # in what STM32CubeMX writes for the user to fill in


def has_vendors_name(folder: str) -> bool:
    return bool(_NAME.fullmatch(folder))


def is_for_trying(name: str) -> bool:
    """Whether a folder or a program is named like a test or an example."""
    return bool(_FOR_TRYING.fullmatch(name))


def vendor_folders(root: Path, used: Collection[Path], mains: Collection[Path]) -> dict[Path, str]:
    """The outermost ones that hold any of the `used` files, each with the reason."""
    own_makers = {_maker(main) for main in mains}

    def search(folder: Path, files: list[Path]) -> Iterator[tuple[Path, str]]:
        is_own = folder == root or any(main.is_relative_to(folder) for main in mains)
        if not is_own and (reason := _reason(folder, files, own_makers)):
            yield folder, reason
            return
        depth = len(folder.parts)
        for name in sorted({file.parts[depth] for file in files if file.parent != folder}):
            yield from search(folder / name, [f for f in files if f.parts[depth] == name])

    return dict(search(root, [file for file in used if file.is_relative_to(root)]))


def _reason(folder: Path, files: list[Path], own_makers: set[str | None]) -> str | None:
    if os.path.lexists(folder / ".git"):
        return "a git submodule"
    if has_vendors_name(folder.name):
        return "by its name"
    if all(_maker(file) not in (None, *own_makers) for file in files):
        return "by the copyright in all its files"
    return None


def _maker(file: Path) -> str | None:
    text = sources.read(file)
    notice = None if _USERS_PART in text else _NOTICE.search(text, 0, _NOTICE_CHARACTERS)
    return notice[1].lower() if notice else None

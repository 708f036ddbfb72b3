"""How much memory the machine has, and how much a worker takes."""

import contextlib
import os
import resource
import sys
from pathlib import Path
from typing import Final

MEGABYTE: Final = 2**20

_PAGE_BYTES: Final = resource.getpagesize()


def machine_bytes(root: Path = Path("/")) -> int:
    """A container sees all the memory of its host, but may use only what its cgroup allows."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * _PAGE_BYTES]
    groups = root / "sys/fs/cgroup"
    files = [groups / "memory.max", groups / "memory/memory.limit_in_bytes"]
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            if line.startswith("0::/"):
                own = Path(line.removeprefix("0::/"))
                files += [groups / group / "memory.max" for group in (own, *own.parents)]
    for file in files:
        with contextlib.suppress(OSError, ValueError):  # absent, or "max"
            sizes.append(int(file.read_text()))
    return min(sizes)


def resident_bytes(pid: int) -> int | None:
    """None where there is no /proc."""
    try:
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * _PAGE_BYTES
    except (OSError, ValueError, IndexError):
        return None


def own_peak_bytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024

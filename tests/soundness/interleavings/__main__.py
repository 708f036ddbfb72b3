"""python -m tests.soundness.interleavings FIRST:END"""

import sys
from collections import Counter
from pathlib import Path

from .trial import try_seed

folder = Path("build/soundness").absolute()
folder.mkdir(parents=True, exist_ok=True)
total, failed = Counter(), False
for seed in range(*map(int, sys.argv[1].split(":"))):
    counts, missed = try_seed(seed, folder)
    total.update(counts)
    path = folder / f"interleaved-{seed}.c"
    if missed:
        failed = True
        print(f"{path}: missed {', '.join(missed)}", flush=True)
    else:
        path.unlink()
print(", ".join(f"{count} {name.replace('_', ' ')}" for name, count in total.items()))
sys.exit(failed)

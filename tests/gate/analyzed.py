"""A project whose runs come from the real analyzer, in this process."""

import json

from expectations import result_of

from pytest_absint import gate
from pytest_absint.running.assemble import assemble
from pytest_absint.running.jobs import Job, Outcome

from .model import Scratch


class Analyzed(Scratch):
    def run(self, *names, strict=False):
        finished = []
        for name in names or sorted(path.name for path in self.root.glob("*.c")):
            result = result_of(self.root / name)
            assert result["error"] is None, result["error"]
            finished.append((Job([name], {}, 0), Outcome("analyzed", result)))
        run = assemble(self.root, finished, strict)
        gate.judge(run, self.baseline)
        return run

    def accept(self, text):
        """Each entry gets its expression as its reason."""
        self.write("a.c", text)
        self.update()
        header, *lines = self.baseline.read_text().splitlines()
        assert lines
        entries = [json.loads(line) for line in lines]
        lines = [json.dumps(entry | {"reason": entry["expression"]}) for entry in entries]
        self.baseline.write_text("\n".join([header, *lines]))

    def edit(self, *changes):
        """Replaces each old text, everywhere in a.c, with the new one that follows it."""
        text = (self.root / "a.c").read_text()
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        self.write("a.c", text)
        return self.run()

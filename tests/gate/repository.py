"""A scratch git repository, in which the real commands run."""

import json
import os
import subprocess
import sys
from pathlib import Path

from .model import Scratch

RATE = """\
extern volatile unsigned char period;

int rate(void)
{
    int ticks = period;
    return 1000 / ticks;
}
"""
CLAMP = """\
int clamp(int value)
{
    return value > 99 ? 99 : value;
}
"""


class Repository(Scratch):
    def __init__(self, root):
        super().__init__(root)
        root.mkdir()
        self.environment = {
            **os.environ,
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "COLUMNS": "100",
            "GIT_CONFIG_GLOBAL": os.devnull,
            **dict.fromkeys(("GIT_AUTHOR_NAME", "GIT_COMMITTER_NAME"), "test"),
            **dict.fromkeys(("GIT_AUTHOR_EMAIL", "GIT_COMMITTER_EMAIL"), "test@example.com"),
        }
        self.sh("git init -b main")

    def sh(self, script, code=0, **variables):
        """Runs it as GitHub runs a step, and returns all that it printed."""
        done = subprocess.run(
            ["bash", "-e", "-c", script],
            cwd=self.root,
            env=self.environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.returncode == code, done.stdout
        return done.stdout

    def alarms(self, options=""):
        """Those of the JSON report, whether the run passes or not."""
        self.sh(f"pytest --absint --absint-json=../report.json {options} || [ $? = 1 ]")
        return json.loads((self.root.parent / "report.json").read_text())["alarms"]

    def commit(self):
        self.sh("git add . && git commit -m Change")

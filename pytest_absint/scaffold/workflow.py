"""The CI workflow. The templates here are links into ci-templates/; a wheel holds their content."""

import json
import re
from dataclasses import dataclass
from importlib import metadata, resources
from typing import Final

from pytest_absint.scaffold.settings import toml_string

WORKFLOWS: Final = {"github": ".github/workflows/absint.yml", "gitlab": ".gitlab-ci.yml"}

# Those of Debian and Ubuntu, with the C library's headers.
_PACKAGES: Final = {
    "arm-none-eabi-gcc": "gcc-arm-none-eabi libnewlib-arm-none-eabi",
    "avr-gcc": "gcc-avr avr-libc",
    "riscv64-unknown-elf-gcc": "gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf",
    "aarch64-linux-gnu-gcc": "gcc-aarch64-linux-gnu libc6-dev-arm64-cross",
    "arm-linux-gnueabihf-gcc": "gcc-arm-linux-gnueabihf libc6-dev-armhf-cross",
    "i686-linux-gnu-gcc": "gcc-i686-linux-gnu libc6-dev-i386-cross",
    "clang": "clang",
}
_GITHUB_PLACE: Final = (
    "      # Install your cross compiler, or generate compile_commands.json, here.\n"
)


@dataclass(frozen=True)
class Needs:
    """What the analysis needs in CI beside the project's own files."""

    compiler: str | None = None
    submodules: bool = False
    install: str = ""  # a shell command, for the project's folder

    @property
    def packages(self) -> str | None:
        return _PACKAGES.get(self.compiler or "")


def workflow(ci: str, source: str | None, folder: str, needs: Needs) -> str:
    text = resources.files(__package__).joinpath(f"{ci}.yml").read_text("utf-8")
    for name, value in {"ABSINT_SOURCE": source, "ABSINT_PATH": folder}.items():
        if value and (line := re.search(rf"(?m)^ +{name}: (.*)$", text)):
            # What is a string in TOML is one in YAML too.
            text = text[: line.start(1)] + toml_string(value) + text[line.end(1) :]
    sudo = "sudo " * (ci == "github")
    steps = {}
    if needs.packages:
        install = f"{sudo}apt-get install -y --no-install-recommends {needs.packages}"
        steps["Install the compiler"] = f"{sudo}apt-get update && {install}"
    if needs.install:
        steps["Install the framework"] = toml_string(f'(cd "$ABSINT_PATH" && {needs.install})')
    if ci == "github":
        added = "".join(
            f"      - name: {name}\n        run: {run}\n" for name, run in steps.items()
        )
        text = text.replace(_GITHUB_PLACE, added or _GITHUB_PLACE)
        return _after(text, "fetch-depth:", "          submodules: recursive\n" * needs.submodules)
    text = _after(text, "before_script:\n", "".join(f"    - {run}\n" for run in steps.values()))
    return _after(
        text, "  variables:", "    GIT_SUBMODULE_STRATEGY: recursive\n" * needs.submodules
    )


def _after(text: str, line: str, added: str) -> str:
    end = text.index("\n", text.index(line)) + 1
    return text[:end] + added + text[end:]


def installed_from() -> str | None:
    """The commit that is running, if it came from a URL that CI can reach too."""
    try:
        origin = json.loads(
            metadata.distribution("pytest-absint").read_text("direct_url.json") or ""
        )
        url, commit = origin["url"], origin["vcs_info"]["commit_id"]
    except (metadata.PackageNotFoundError, ValueError, KeyError):
        return None
    return None if url.startswith("file:") else f"git+{url}@{commit}"

"""`absint init` on projects with a build. What it writes must hold in a fresh clone."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
import yaml

from pytest_absint.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples/firmware"
WORKFLOW = ".github/workflows/absint.yml"
SCRIPT = "MEMORY { FLASH (rx) : ORIGIN = 0x8000000, LENGTH = 32K }\n"
MAIN = "int main(void) { return 0; }\n"

needs_make = pytest.mark.skipif(not shutil.which("make"), reason="needs make")
needs_cmake = pytest.mark.skipif(
    not (shutil.which("cmake") and shutil.which("make")), reason="needs cmake and make"
)


@pytest.fixture
def init(repository, monkeypatch, capsys):
    """Writes the files, runs it, and gives the settings, with what it printed as `said`."""

    def run(files, *arguments):
        for name, text in files.items():
            repository.write(name, text)
        monkeypatch.chdir(repository.root)
        assert main(["init", *arguments]) == 0
        settings = tomllib.loads((repository.root / "absint.toml").read_text())
        return settings | {"said": capsys.readouterr().out}

    return run


def in_a_clone(repository, code=0):
    repository.commit()
    return repository.sh("git clone -q . ../clone && cd ../clone && pytest --absint", code)


def database(commands):
    entries = [{"directory": ".", "file": c.split()[-1], "command": c} for c in commands]
    return json.dumps(entries)


@needs_make
def test_the_example_goes_from_a_clone_to_a_gate(repository, init):
    shutil.copytree(EXAMPLE, repository.root, dirs_exist_ok=True)
    settings = init({})
    assert "Running `make --dry-run" in settings["said"]
    assert (settings["target"], settings["linker_script"]) == ("arm-cortex-m", "chip.ld")
    assert (settings["interrupts"], settings["exclude"]) == (["*_IRQHandler"], ["vendor/*"])
    assert settings["enable"] == ["data-race"]
    assert settings["programs"] == [{"name": "fan", "sources": ["src/*.c", "vendor/*.c"]}]
    assert not (repository.root / "build").exists()
    steps = yaml.safe_load((repository.root / WORKFLOW).read_text())["jobs"]["gate"]["steps"]
    assert any("gcc-arm-none-eabi" in step.get("run", "") for step in steps)
    assert "No alarms" in in_a_clone(repository)
    repository.replace("src/serial.c", "next == RING_SIZE", "next > RING_SIZE")
    assert {(a["kind"], a["file"]) for a in repository.alarms()} == {
        ("out-of-bounds", "src/serial.c")
    }


@needs_make
def test_of_an_archive_it_links_what_the_linker_would(init):
    makefile = """\
CC = arm-none-eabi-gcc -mcpu=cortex-m0
fw.elf: main.o start.o libhal.a
\t$(CC) main.o start.o -L. -lhal -Wl,--gc-sections,-T,chip.ld -o $@
libhal.a: vendor/uart.o vendor/clock.o vendor/template.o drivers/spare.o
\tarm-none-eabi-ar rcs $@ $^
start.o: start.s
\t$(CC) -c $<
"""
    start = """\
Reset_Handler: bl early
vectors: .word Reset_Handler, uart_irq  @ and not hal_irq
.weak uart_irq, timer_irq
"""
    settings = init(
        {
            "Makefile": makefile,
            "chip.ld": SCRIPT,
            "start.s": start,
            "main.c": "void hal_irq(void); void uart_irq(void) { hal_irq(); }\n" + MAIN,
            "vendor/uart.c": "void hal_irq(void) {}\n__attribute__((weak)) void hook(void) {}",
            "vendor/clock.c": "void early(void) {}",
            "vendor/template.c": "void hook(void) {}\nvoid timer_irq(void) {}",
            "drivers/spare.c": "void spare(void) {}",
            "drivers/old.c": "",
            "tools/flash/upload.c": MAIN,
        }
    )
    sources = ["*.c", "drivers/*.c", "vendor/clock.c", "vendor/uart.c"]
    assert settings["programs"][0]["sources"] == sources
    assert settings["exclude"] == ["vendor/*", "drivers/old.c", "tools/*"]
    assert (settings["interrupts"], settings["linker_script"]) == (["uart_irq"], "chip.ld")


@needs_make
def test_generated_files_and_differing_flags_hold_without_a_build(repository, init):
    makefile = """\
all: out/size.h
\t$(MAKE) -C app
out/size.h:
\tmkdir -p out && echo '#define SIZE $(SIZE)' >$@
"""
    inner = """\
fw: main.c ../lib/table.c
\tcd ../lib && cc -I../out -DURL='"https://me:secret@example.org"' -c table.c
\t@cc -I ../out -D INDEX=4 \\
\t  main.c ../lib/table.o -o $@ 2>&1 | cat
"""
    settings = init(
        {
            ".gitignore": "out/\n",
            "Makefile": makefile,
            "app/Makefile": inner,
            "app/main.c": "int get(int);\nint main(void) { return get(INDEX); }",
            "lib/table.c": '#include "size.h"\nint t[SIZE];\nint get(int i) { return t[i]; }',
        },
        "--build=make SIZE=4",
    )
    assert settings["compile_commands"] == "absint-commands.json"
    assert "secret" not in (repository.root / "absint-commands.json").read_text()
    assert "outside [0, 3]: `i` is 4" in in_a_clone(repository, 1)


@needs_make
def test_a_tree_that_is_built_already_gives_its_commands(repository, init):
    repository.write("Makefile", "CFLAGS = -DA=1\nmain: main.o\n")
    repository.write("main.c", MAIN)
    repository.sh("make")
    assert init({})["cflags"] == ["-DA=1"]


@needs_make
def test_a_library_is_not_narrowed_to_its_tests(init):
    makefile = "t: lib.c tests/t.c\n\tcc -DFAST $^ -o $@\n"
    settings = init({"Makefile": makefile, "lib.c": "", "tests/t.c": MAIN, "extra.c": ""})
    assert settings["cflags"] == ["-DFAST"]
    assert settings.keys().isdisjoint(["programs", "exclude"])


@needs_make
def test_a_build_in_a_subfolder_is_found_or_chosen(init):
    files = {f"{chip}/make/Makefile": "fw:\n\tavr-gcc -mmcu=attiny85 ../main.c" for chip in "ab"}
    settings = init(files | {"a/main.c": MAIN, "b/main.c": MAIN}, "--image=b/make")
    assert (settings["programs"][0]["sources"], settings["exclude"]) == (["b/*.c"], ["a/*"])


@needs_cmake
def test_one_of_cmakes_images_with_its_generated_header(repository, init):
    lists = """\
cmake_minimum_required(VERSION 3.14)
project(fw C)
add_custom_target(version COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_SOURCE_DIR}/version.in version.h)
add_library(parts STATIC parts.c)
foreach(board 0 1)
  add_executable(fw${board} main.c)
  add_dependencies(fw${board} version)
  target_compile_definitions(fw${board} PRIVATE BOARD=${board})
  target_include_directories(fw${board} PRIVATE ${CMAKE_BINARY_DIR})
  target_link_libraries(fw${board} parts -T${CMAKE_BINARY_DIR}/chip.ld)
endforeach()
configure_file(chip.in chip.ld)
"""
    source = (
        '#include "version.h"\nint part(int);\nint main(void) { return part(BOARD * VERSION); }'
    )
    files = {"CMakeLists.txt": lists, "main.c": source, "version.in": "#define VERSION 2\n"}
    files |= {"chip.in": SCRIPT, "parts.c": "int part(int n) { return 1 / n; }"}
    settings = init(files, "--image=fw1")
    assert settings["linker_script"] == "absint-generated/chip.ld"
    assert "absint-" not in (repository.root / "absint-commands.json").read_text().replace(
        "absint-generated", ""
    )
    assert "No alarms" in in_a_clone(repository)


def test_platformio_gives_a_framework_that_ci_installs(repository, init, monkeypatch, tmp_path):
    home = tmp_path / "home"
    framework = home / ".platformio/packages/framework"
    framework.mkdir(parents=True)
    (framework / "hal.c").write_text("int rate(void) { return 4; }")
    (framework / "hal.h").write_text("int rate(void);")
    commands = database(
        [f"avr-gcc -I{framework} -c {f}" for f in ("src/main.c", framework / "hal.c")]
    )
    asked = "[ \"$*\" = 'run -e b -t compiledb' ]"
    (home / "pio").write_text(f"#!/bin/sh\n{asked} && echo '{commands}' >compile_commands.json")
    (home / "pio").chmod(0o755)
    monkeypatch.setenv("PATH", str(home), prepend=":")
    monkeypatch.setenv("HOME", str(home))
    settings = init(
        {
            "platformio.ini": "[platformio]\ndefault_envs = b ; the new board\n[env:a]\n[env:b]\n",
            "src/main.c": "#include <hal.h>\nint main(void) { return 8 / rate(); }",
        },
        "--ci=gitlab",
    )
    assert settings["programs"] == [{"name": "b"}]
    assert not (repository.root / "compile_commands.json").exists()
    job = yaml.safe_load((repository.root / ".gitlab-ci.yml").read_text())["absint"]
    assert "pio pkg install -e b" in job["before_script"][1]
    repository.environment["HOME"] = str(home.rename(tmp_path / "elsewhere"))
    assert "No alarms in 1 file" in in_a_clone(repository)


def test_a_database_needs_no_tool_and_handlers_go_by_their_names(init):
    notice = "/* Copyright (c) 2020 STMicroelectronics. */\n"
    files = {
        "Core/main.c": MAIN,
        "App/it.c": notice + "/* USER CODE BEGIN 0 */\nvoid TIM2_IRQHandler(void) {}",
        "Drivers/hal.c": notice + "void HAL_FLASH_IRQHandler(void) {}",
    }
    commands = database(f"arm-none-eabi-gcc -Wall -c {name}" for name in files)
    settings = init(files | {"build/compile_commands.json": commands.replace('"."', '".."')})
    assert "Running" not in settings["said"]
    assert (settings["interrupts"], settings["exclude"]) == (["TIM2_IRQHandler"], ["Drivers/*"])
    assert "No linker script" in settings["said"]


def test_a_c_file_that_is_included_is_checked_only_there(repository, init):
    source = 'volatile int in;\nint main(void) {\n#include "step.c"\n}'
    files = {"main.c": source, "step.c": "return 1 / in;"}
    init(files | {"compile_commands.json": database(["cc main.c"])})
    assert [alarm["file"] for alarm in repository.alarms()] == ["step.c"]
    assert "Not analyzed" not in repository.sh("pytest --absint --absint-update-baseline")
    repository.replace("main.c", '#include "step.c"', '#if 0\n#include "step.c"\n#endif')
    assert "step.c: it does not compile alone" in repository.sh(
        "pytest --absint --absint-strict", 1
    )


def test_a_database_that_git_tracks_is_used_as_it_is(repository, init):
    repository.write("compile_commands.json", database(["cc -c main.c"]))
    repository.commit()
    assert init({"main.c": MAIN})["compile_commands"] == "compile_commands.json"


def test_submodules_are_vendors_and_are_checked_out(repository, init):
    files = {"main.c": MAIN, "rtos/os.c": "", "rtos/.git": "gitdir: x", ".gitmodules": ""}
    settings = init(files | {"compile_commands.json": database(["cc main.c", "cc rtos/os.c"])})
    assert settings["exclude"] == ["rtos/*"]
    steps = yaml.safe_load((repository.root / WORKFLOW).read_text())["jobs"]["gate"]["steps"]
    assert steps[0]["with"]["submodules"] == "recursive"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        pytest.param("Makefile", "$(error set BOARD)", "set BOARD", marks=needs_make),
        pytest.param("CMakeLists.txt", "message(FATAL_ERROR SDK)", "SDK", marks=needs_cmake),
        ("compile_commands.json", "[{", "invalid JSON"),
        ("platformio.ini", "x", "no section headers"),
    ],
)
def test_a_build_that_fails_is_named_and_leaves_the_plain_settings(init, name, text, cause):
    settings = init({name: text, "main.c": MAIN})
    assert f"Found no build in {name}" in settings["said"]
    assert cause in settings["said"]
    assert "--build=" in settings["said"]
    assert "programs" not in settings


def test_with_build_none_nothing_is_run(repository, init):
    init({"Makefile": "$(shell touch ran)"}, "--build=none")
    assert not (repository.root / "ran").exists()


@pytest.mark.parametrize(
    ("argument", "error"), [("--build=scons", "--build must be"), ("--image=x", "has no `x`")]
)
def test_a_build_or_image_that_is_not_there_writes_nothing(repository, capsys, argument, error):
    repository.write("main.c", MAIN)
    repository.write("compile_commands.json", database(["cc main.c"]))
    assert main(["init", str(repository.root), argument]) == 4
    assert error in capsys.readouterr().err
    assert not (repository.root / "absint.toml").exists()

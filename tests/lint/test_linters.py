"""The linters, over all the code, and the type checker over the source."""

import json
import os
import subprocess

import pytest

from support.paths import BUILD, ROOT


def source_files():
    for folder, subfolders, names in os.walk(ROOT):
        subfolders[:] = set(subfolders) - {".git", "build", "node_modules", "__pycache__"}
        yield from (ROOT / folder / name for name in names)


def runs_with(path, interpreters):
    with path.open("rb") as file:
        first_line = file.readline(80).rstrip()
    return first_line.startswith(b"#!") and first_line.endswith(interpreters)


FILES = sorted(source_files())
C_FILES = [path for path in FILES if path.suffix in (".c", ".h")]
SHELL_FILES = [p for p in FILES if p.suffix in (".sh", ".bash") or runs_with(p, (b"sh",))]
PYTHON_FILES = [p for p in FILES if p.suffix == ".py" or runs_with(p, (b"python3",))]
C_FOLDERS = sorted({str(p.parent.relative_to(ROOT)) for p in C_FILES if p.suffix == ".c"})

# Built against other headers than this machine's, and checked where tests/vm builds them.
BUILT_ELSEWHERE = ("tests/vm/module",)


def check(*command):
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_clang_format():
    check("clang-format", "--dry-run", "--Werror", *C_FILES)


@pytest.mark.parametrize("folder", [f for f in C_FOLDERS if f not in BUILT_ELSEWHERE])
def test_clang_tidy(folder):
    commands = json.loads((BUILD / "compile_commands.json").read_text())
    built = {(BUILD / command["file"]).resolve() for command in commands}
    # The fuzzers are not in this build, and borrow a neighbour's flags, perhaps with the
    # released header.
    files = [p for p in C_FILES if p.parent == ROOT / folder and p.suffix == ".c"
             and (p in built or folder == "tests/fuzz")]
    check("clang-tidy", "--quiet", "-p", BUILD, f"--extra-arg=-I{ROOT}/daemon",
          f"--extra-arg=-I{ROOT}/common", f"--extra-arg=-I{ROOT}/lib",
          f"--extra-arg-before=-I{ROOT}/lib/include", *files)


def test_shellcheck():
    check("shellcheck", "--external-sources", *SHELL_FILES)


def test_flake8():
    check("/usr/bin/python3", "-m", "flake8", *PYTHON_FILES)


def test_mypy():
    source = [path for path in PYTHON_FILES if ROOT / "tests" not in path.parents]
    check("/usr/bin/python3", "-m", "mypy", "--cache-dir=/dev/null", "--scripts-are-modules",
          *source)

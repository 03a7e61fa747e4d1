"""libsegpanel as another program meets it: installed, through pkg-config."""

import json
import os
import re
import subprocess

import pytest

from support.paths import BUILD, ROOT
from support.waiting import PATIENCE


def run(*command, **environment):
    return subprocess.run(command, env={**os.environ, **environment}, check=True, text=True,
                          stdout=subprocess.PIPE, timeout=4 * PATIENCE).stdout


def introspect(topic):
    return json.loads((BUILD / f"meson-info/intro-{topic}.json").read_text())


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", root)
    return root


@pytest.fixture
def build_and_run(installed, tmp_path):
    """Uses the build's own compiler and sanitizers, which its library needs."""
    libraries = next(installed.rglob("libsegpanel.so")).parent
    flags = run("pkg-config", "--cflags", "--libs", "segpanel",
                PKG_CONFIG_LIBDIR=str(libraries / "pkgconfig"),
                PKG_CONFIG_SYSROOT_DIR=str(installed)).split()
    options = {option["name"]: option["value"] for option in introspect("buildoptions")}
    if options["b_sanitize"] != "none":
        flags.append(f"-fsanitize={options['b_sanitize']}")
    library = next(target for target in introspect("targets")
                   if target["name"] == "segpanel-objects")
    compiler = library["target_sources"][0]["compiler"]

    def build_and_run(source, *arguments):
        program = tmp_path / "program"
        run(*compiler, "-Wall", "-Wextra", "-Wpedantic", "-Werror", source, *flags, "-o", program)
        return run(program, *arguments, LD_LIBRARY_PATH=str(libraries))

    return build_and_run


def test_it_exports_the_headers_functions_and_nothing_else(installed):
    header = next(installed.rglob("segpanel.h")).read_text()
    declared = re.findall(r"\b(segpanel_\w+)\(", re.sub(r"/\*.*?\*/", "", header, flags=re.S))
    symbols = run("nm", "--dynamic", "--defined-only", next(installed.rglob("libsegpanel.so")))
    exported = {line.split()[-1].split("@@SEGPANEL_")[0] for line in symbols.splitlines()}
    assert "segpanel_chip_show" in declared
    assert exported - {"SEGPANEL_0.1", "SEGPANEL_0.2"} == set(declared)


def test_each_function_has_a_comment_that_says_when_it_came(installed):
    header = next(installed.rglob("segpanel.h")).read_text()
    comments = {name: comment for comment, name in re.findall(
        r"(/\*(?:(?!\*/).)*\*/)\n[\w *]+\b(segpanel_\w+)\(", header, flags=re.S)}
    symbols = run("nm", "--dynamic", "--defined-only", next(installed.rglob("libsegpanel.so")))
    versions = dict(re.findall(r"(segpanel_\w+)@@SEGPANEL_(\S+)", symbols))
    assert comments.keys() == versions.keys()
    for name, version in versions.items():
        since = re.findall(r"Since (\d+\.\d+)", comments[name])
        assert since == ([] if version == "0.1" else [version]), name


def test_the_chain_example_traces_what_it_sends(build_and_run):
    trace = build_and_run(ROOT / "examples/chain.c", "--simulate", "1234567890").splitlines()
    # "12" is on the farther chip, whose word goes first, and "90" at the right of the nearer.
    assert trace[4:6] == ["[01 6D 01 7E]", "[02 30 02 7B]"]
    assert trace[-1] == "[0C 01 0C 01]"


def test_the_example_builds_and_reads_keys(build_and_run):
    assert build_and_run(ROOT / "examples/keys.c", "--simulate") == "k12\nk1\n"


def test_the_manuals_program_lights_a_model(build_and_run, tmp_path):
    source = tmp_path / "first.c"
    source.write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1])
    assert json.loads(build_and_run(source))["lit"][:4] == [0, 0x5B, 0x86, 0x6D]

"""The dashboard's source passes its checkers, and its build is fit to install."""

import json
import re
import shutil
import subprocess

import pytest

from support.paths import ROOT
from support.web_broker import WWW

SOURCE = ROOT / "dashboard"


def npm(directory, *arguments, stdin=""):
    result = subprocess.run(["npm", *arguments], cwd=directory, input=stdin, capture_output=True,
                            text=True)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    copy = tmp_path_factory.mktemp("npm") / "dashboard"
    shutil.copytree(SOURCE, copy, ignore=shutil.ignore_patterns("node_modules"))
    npm(copy, "ci", "--ignore-scripts", "--prefer-offline", "--no-audit")
    yield copy
    shutil.rmtree(copy)


@pytest.mark.parametrize("script", ["lint", "typecheck"])
def test_checker_passes(checkout, script):
    npm(checkout, "run", script)


@pytest.mark.parametrize("script, is_like", [("bench/dashboard.js", "src"),
                                             ("brokers/aedes/serve.js", "bundle")])
def test_scripts_of_the_tests_pass_the_linter(checkout, script, is_like):
    npm(checkout, "exec", "--no", "--", "eslint", "--max-warnings=0", "--stdin",
        f"--stdin-filename={is_like}/script.js", stdin=(ROOT / "tests" / script).read_text())


def test_lock_pins_every_package_for_any_registry_and_for_arm():
    packages = json.loads((SOURCE / "package-lock.json").read_text())["packages"]
    del packages[""]
    assert all("integrity" in entry and "resolved" not in entry for entry in packages.values())
    assert {f"node_modules/@esbuild/linux-{cpu}" for cpu in ("arm", "arm64")} <= set(packages)


def test_build_carries_the_licences_of_what_it_bundles():
    names = re.findall(r"^==== (.+) ====\n\n\S", (WWW / "licenses.txt").read_text(), re.MULTILINE)
    assert {"segpanel", "mqtt", "mqtt-packet", "@jspm/core", "buffer"} <= set(names)

"""Installs Home Assistant once, on conda-forge's Python, as Debian's is too old for it."""

import os
import sys
import tempfile

from .paths import ROOT
from .roots import cached, run

VERSION = "2026.12.2"
PYTHON = "3.14"
# The conda project's own client as a library. Debian has no client.
CONDA_CLIENT = "py-rattler==0.28.0"
INTEGRATIONS = "mqtt recorder manual logbook".split()
FETCHER = ROOT / "tests/homeassistant/fetch_python.py"
LISTER = ROOT / "tests/homeassistant/list_requirements.py"


def pip_install(python, *arguments):
    run([python, "-m", "pip", "install", "--no-cache-dir", *arguments])


def fill(folder):
    with tempfile.TemporaryDirectory() as client:
        pip_install(sys.executable, "--only-binary=:all:", "--target", client, CONDA_CLIENT)
        run([sys.executable, FETCHER, PYTHON, folder], env={**os.environ, "PYTHONPATH": client})
    python = folder / "bin/python"
    pip_install(python, f"homeassistant=={VERSION}")
    pins = folder / f"lib/python{PYTHON}/site-packages/homeassistant/package_constraints.txt"
    pip_install(python, "--constraint", pins, *run([python, LISTER, *INTEGRATIONS]).splitlines())


def install():
    """Returns the Python that has it."""
    inputs = (VERSION, PYTHON, INTEGRATIONS, LISTER.read_text())
    return cached("homeassistant", inputs, fill) / "bin/python"


if __name__ == "__main__":
    install()

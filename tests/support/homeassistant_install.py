"""Installs Home Assistant once, in a Debian 13 root, as Debian 12's Python is too old for it."""

import os

from .paths import ROOT
from .roots import SUITES, Root, cached, network_options, require

# The last release for Debian 13's Python.
VERSION = "2026.2.3"
PACKAGES = "python3-venv python3-dev g++ libturbojpeg0 ca-certificates".split()
INTEGRATIONS = "mqtt recorder manual logbook"
LISTER = "tests/homeassistant/list_requirements.py"
SCRIPT = f"""
python3 -m venv .
bin/pip install --no-cache-dir homeassistant=={VERSION}
bin/python /src/{LISTER} {INTEGRATIONS} > requirements.txt
bin/pip install --no-cache-dir -r requirements.txt \
    -c lib/python3*/site-packages/homeassistant/package_constraints.txt
"""


def pip_options():
    options = network_options() + ["--setenv", "PIP_CERT", "/etc/ssl/certs/ca-certificates.crt"]
    for name in ("PIP_INDEX_URL", "PIP_DEFAULT_TIMEOUT"):
        if name in os.environ:
            options += ["--setenv", name, os.environ[name]]
    return options


def install():
    """The root, and the folder that holds the virtual environment when it is mounted as /build."""
    require()
    root = Root("homeassistant-root", SUITES["debian13"], PACKAGES)
    inputs = (root.path.name, SCRIPT, (ROOT / LISTER).read_text())
    return root, cached("homeassistant", inputs,
                        lambda folder: root.run(SCRIPT, folder, pip_options()))


if __name__ == "__main__":
    install()

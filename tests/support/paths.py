"""Where the tree and the programs under test are."""

import os
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SEGPANEL_BUILD", ROOT / "build/test")).resolve()
SEGPANELD = BUILD / "daemon/segpaneld"
SEGPANELCTL = BUILD / "tools/segpanelctl"

# scripts/test unpacks the brokers here, because installing them would start system services.
UNPACKED = ROOT / "build/unpacked"
os.environ["PATH"] += f":{UNPACKED}/usr/sbin:{UNPACKED}/usr/bin"


def preloading(name):
    """The environment in which a program runs with one of the C files of this folder."""
    return {"LD_PRELOAD": str(BUILD / f"tests/lib{name}.so"),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}


def system_program(name):
    """Find a program that Debian may keep off an ordinary user's PATH."""
    return shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin:/sbin") or name

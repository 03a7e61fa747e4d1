"""Other projects' drivers, fetched once by name and cached. luma comes from witness.txt."""

import os
import platform
import sys

from support.roots import cached, mirror, run

FROM_PYPI = [
    "adafruit-circuitpython-busdevice==5.2.17",
    "adafruit-circuitpython-ht16k33==4.6.17",
    "adafruit-circuitpython-trellis==1.3.26",
    "raspberrypi-tm1637==1.3.8",
    "sparkfun-qwiic-alphanumeric==2.0.0",
]


def python_drivers():
    """A folder to import from. What they would need for real pins is left out."""
    def install(folder):
        run([sys.executable, "-m", "pip", "install", "--no-deps", "--only-binary=:all:",
             "--target", folder, *FROM_PYPI])

    return cached("witness-python", FROM_PYPI, install)


def libtm1638():
    """Only Debian 13 has it, as a static library. Returns a shared one that any release loads."""
    options = ["--variant=extract", "--include=libtm1638-dev=1.0-*", "trixie"]
    # Extracting runs no package's scripts, so an ordinary user needs no namespace for it.
    mode = "--mode=chrootless" if os.geteuid() else "--mode=root"

    def link(folder):
        run(["mmdebstrap", mode, *options, folder / "package.tar", *mirror()])
        run(["tar", "-xf", "package.tar", "--no-same-owner", "./usr/lib"], cwd=folder)
        (archive,) = folder.glob("usr/lib/*/libtm1638.a")
        run(["cc", "-shared", "-o", folder / "libtm1638.so",
             "-Wl,--whole-archive", archive, "-Wl,--no-whole-archive"])

    return cached("witness-tm1638", [options, platform.machine()], link) / "libtm1638.so"

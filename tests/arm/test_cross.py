"""The unit tests on ARM, where char is unsigned and, on armhf, long and time_t have 32 bits."""

import struct

import pytest

from support.roots import (SUITES, Root, assert_unit_tests_passed, build_packages, require,
                           side_by_side)

ELF_MACHINES = {"arm64": 183, "armhf": 40}


@pytest.fixture(scope="module")
def cross_root():
    require()
    libraries = [name for name in build_packages() if name.startswith("lib")] + ["libcmocka-dev"]
    packages = "gcc libc6-dev meson ninja-build pcf2bdf pkgconf qemu-user tzdata".split()
    packages += ["xfonts-base", "gcc-aarch64-linux-gnu", "gcc-arm-linux-gnueabihf"]
    packages += [f"{name}:{arch}" for name in [*libraries, "pkgconf"] for arch in ELF_MACHINES]
    return Root("cross", SUITES["debian12"], packages, ["amd64", *ELF_MACHINES])


@pytest.mark.parametrize("architecture", side_by_side(ELF_MACHINES))
def test_everything_builds_and_the_unit_tests_pass(cross_root, architecture):
    build = cross_root.compile(architecture, f"--cross-file /src/tests/arm/{architecture}.ini")
    (machine,) = struct.unpack_from("<H", (build / "daemon/segpaneld").read_bytes(), 18)
    assert machine == ELF_MACHINES[architecture]
    assert_unit_tests_passed(
        cross_root.run("meson test --print-errorlogs --timeout-multiplier 4", build))

"""The Debian packages, built once for each release."""

import shutil

import pytest

from support.roots import SUITES, debian_root, network_options, side_by_side


@pytest.fixture(scope="session", params=side_by_side(SUITES))
def root(request):
    return debian_root(request.param)


@pytest.fixture(scope="session")
def packages(root):
    """The folder with the source and binary packages."""
    folder = root.build_folder("packages")
    shutil.rmtree(folder, ignore_errors=True)
    printed = root.run("DEB_CFLAGS_APPEND=-Werror /src/scripts/build-packages /build", folder,
                       network_options())
    (folder / "build.log").write_text(printed)
    return folder

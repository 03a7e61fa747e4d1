"""Each release's own libraries. Its unit tests run as its packages are built."""


def test_the_library_uses_the_releases_libgpiod(release, root, build):
    # libgpiod 1.6 is libgpiod.so.2, and 2.x is libgpiod.so.3.
    soname = {"debian12": "libgpiod.so.2", "debian13": "libgpiod.so.3"}[release]
    assert f"[{soname}]" in root.run("readelf --dynamic lib/libsegpanel.so", build)

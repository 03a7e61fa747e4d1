"""The two ways to install, each run for real in a Debian root."""

import tempfile

import pytest

from support.roots import CACHE, network_options, run


@pytest.fixture
def on_a_copy(root, cleanup, tmp_path):
    """Runs a script on a copy of the root that it may change."""
    copy = cleanup.enter_context(tempfile.TemporaryDirectory(dir=CACHE))
    run(["cp", "-a", root.path / "etc", root.path / "var", copy])
    # Links will do here: installing replaces files, and never writes into one.
    run(["cp", "-al", root.path / "usr", copy])
    options = []
    for folder in ("/etc", "/usr", "/var"):
        options += ["--bind", copy + folder, folder]
    return lambda script: root.run(script, tmp_path, options + network_options())


def test_one_command_fetches_builds_and_installs_without_npm(on_a_copy):
    # The namespace has no user but root for apt to fetch as.
    on_a_copy("echo 'APT::Sandbox::User root;' >/etc/apt/apt.conf.d/sandbox\n"
              "dpkg --remove scdoc npm")
    # Optimising is most of the time, and the other tests have the optimised packages.
    printed = on_a_copy("DEB_CFLAGS_APPEND=-O0 /src/scripts/install")
    assert "segpanel is installed. Next," in printed
    assert len([line for line in printed.splitlines() if not line.endswith(" s")]) < 15

    on_a_copy("segpaneld --version; segpanelctl --version; id segpanel; test ! -e /usr/bin/npm")
    installed = on_a_copy("dpkg-query --show --showformat '${Package} ' '*segpanel*'").split()
    assert {"segpanel", "libsegpanel0", "libsegpanel-dev"} <= set(installed)


def test_meson_install_works_and_keeps_the_configuration(on_a_copy):
    install = "meson install -C build --quiet; ldconfig"
    on_a_copy(f"meson setup /src build --sysconfdir=/etc -Dtests=disabled --buildtype=plain\n"
              f"{install}; systemd-sysusers")
    assert on_a_copy("/usr/local/bin/segpaneld --version").startswith("segpaneld ")
    assert on_a_copy("systemd-analyze verify --man=no segpanel.service") == ""
    assert set(on_a_copy("id -Gn segpanel").split()) == {"segpanel", "i2c", "spi", "gpio"}

    on_a_copy(f"echo mine >/etc/segpanel/segpanel.conf; {install}")
    assert on_a_copy("cat /etc/segpanel/segpanel.conf") == "mine\n"

"""What is in the packages."""

import re

import pytest

from support.paths import ROOT
from support.roots import assert_unit_tests_passed

LIBRARIES = "usr/lib/x86_64-linux-gnu"
FILES = {
    "segpanel": [
        "usr/bin/segpaneld", "usr/bin/segpanelctl", "etc/segpanel/segpanel.conf",
        "lib/systemd/system/segpanel.service", "usr/lib/sysusers.d/segpanel.conf",
        "usr/lib/modules-load.d/segpanel.conf", "lib/udev/rules.d/55-segpanel.rules",
        "man8/segpaneld.8.gz", "man1/segpanelctl.1.gz", "man5/segpanel.conf.5.gz",
        "bash-completion/completions/segpaneld", "bash-completion/completions/segpanelctl",
        "usr/share/doc/segpanel/docs/install.md", "usr/share/segpanel/blueprints/key_action.yaml",
    ],
    "libsegpanel0": [f"{LIBRARIES}/libsegpanel.so.0"],
    "libsegpanel-dev": ["usr/include/segpanel.h", f"{LIBRARIES}/pkgconfig/segpanel.pc"],
    "segpanel-dashboard": ["usr/share/segpanel/dashboard/index.html",
                           "usr/sbin/segpanel-dashboard-setup"],
}


@pytest.fixture
def unpacked(root, packages):
    """Runs a script with the packages unpacked in /tmp, and their programs on the PATH."""
    setup = (f"for package in *.deb; do dpkg-deb -x $package /tmp; done; cd /tmp\n"
             f"export PATH=/tmp/usr/bin:$PATH LD_LIBRARY_PATH=/tmp/{LIBRARIES}\n")
    return lambda script: root.run(setup + script, packages)


@pytest.mark.parametrize("package", FILES)
def test_each_package_has_its_files(root, packages, package):
    listing = root.run(f"dpkg-deb --fsys-tarfile {package}_*.deb | tar -t", packages)
    assert [name for name in FILES[package] if f"/{name}\n" not in listing] == []


def test_the_unit_tests_pass_with_the_releases_compiler_and_libraries(packages):
    assert_unit_tests_passed((packages / "build.log").read_text())


def test_lintian_finds_no_error(root, packages):
    print(root.run("lintian --allow-root --fail-on error *.changes", packages))


def test_the_version_is_the_programs(root, packages, unpacked):
    version = root.run("dpkg-deb --field segpanel_*.deb Version", packages).strip()
    assert unpacked("segpaneld --version").split() == ["segpaneld", version]


def test_the_packaged_examples_are_valid(unpacked):
    unpacked("for file in usr/share/doc/segpanel/examples/*; do segpaneld --check -c $file; done")


def test_a_program_builds_against_the_dev_package(unpacked):
    program = 'int main(void) { return !segpanel_model_find("fzh100"); }'
    unpacked(f"export PKG_CONFIG_PATH=/tmp/{LIBRARIES}/pkgconfig PKG_CONFIG_SYSROOT_DIR=/tmp\n"
             f"echo '{program}' >main.c\n"
             "cc -include segpanel.h main.c $(pkg-config --cflags --libs segpanel); ./a.out")


def test_systemd_scores_the_unit_at_most_2(unpacked):
    report = unpacked("systemd-analyze security --offline=yes $(find -name segpanel.service)")
    (exposure,) = re.findall(r"Overall exposure level for segpanel.service: ([\d.]+)", report)
    print(exposure)
    assert float(exposure) <= 2.0


def completions(unpacked, line):
    program, *_, previous, current = [line.split()[0], *line.split(" ")]
    return unpacked(
        f"bash -c 'source usr/share/bash-completion/completions/{program}\n"
        f"COMP_WORDS=({line}); COMP_CWORD={line.count(' ')}\n"
        f"_{program} {program} \"{current}\" {previous}; echo ${{COMPREPLY[*]}}'").split()


def long_options(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


def test_the_daemons_options_are_completed_and_in_its_manual(unpacked):
    options = long_options(unpacked("segpaneld --help"))
    assert set(completions(unpacked, "segpaneld --")) == options
    assert long_options((ROOT / "man/segpaneld.8.scd").read_text()) == options


def test_segpanelctls_commands_and_options_are_completed(unpacked):
    usage = unpacked("segpanelctl --help")
    commands = re.findall(r"^  ([a-z]+) ", usage, re.MULTILINE)
    assert completions(unpacked, "segpanelctl ") == commands
    assert set(completions(unpacked, "segpanelctl show --")) == long_options(usage)
    assert completions(unpacked, "segpanelctl --node ") == []

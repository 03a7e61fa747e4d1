"""Debian roots to build in and to boot, made once and cached."""

import fcntl
import hashlib
import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from .paths import ROOT, system_program

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "segpanel"
SUITES = {"debian12": "bookworm", "debian13": "trixie"}

PACKAGING = "build-essential debhelper lintian scdoc libcmocka-dev tzdata npm ca-certificates"
# tiny-initramfs only stands in for the slow initramfs-tools that the kernel would pull in.
BOOTING = "linux-image-amd64 linux-headers-amd64 tiny-initramfs busybox-static kmod xz-utils cpio"
GUEST = "systemd systemd-sysv udev dbus mosquitto socat i2c-tools gpiod"

UNUSED_MODULES = "sound drivers/gpu drivers/net drivers/media drivers/scsi drivers/infiniband"
UNUSED_FILES = ["/usr/share/doc/*", "/usr/share/locale/*"] + [
    f"*/lib/modules/*/kernel/{folder}/*" for folder in UNUSED_MODULES.split()
]


def run(command, **options):
    """Return what a command prints, or fail with it."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace", **options)
    assert done.returncode == 0, f"{command} gave {done.returncode}:\n{done.stdout[-8000:]}"
    return done.stdout


def side_by_side(names):
    """Parameters that `pytest -n 2 --dist loadgroup` gives a process each."""
    return [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in names]


def require(*programs):
    """Skip unless this machine has the programs, and can enter a root."""
    if platform.machine() != "x86_64":
        pytest.skip("the Debian roots are for x86-64 machines")
    for program in ("mmdebstrap", "bwrap", *programs):
        if not shutil.which(system_program(program)):
            pytest.skip(f"{program} is not installed")
    probe = subprocess.run("bwrap --unshare-user --unshare-pid --bind / / --proc /proc true",
                           shell=True, capture_output=True, text=True)
    if probe.returncode:
        pytest.skip(f"this machine allows no namespaces: {probe.stderr.strip()}")


def cached(name, inputs, make):
    """The folder that make(folder) fills for these inputs. It appears whole or not at all."""
    folder = CACHE / f"{name}-{hashlib.sha256(repr(inputs).encode()).hexdigest()[:12]}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            partial = Path(f"{folder}.partial")
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            make(partial)
            partial.rename(folder)
    return folder


def build_packages():
    lines = (ROOT / "scripts/packages/build.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def mirror():
    """This machine's Debian mirror as an argument list; empty leaves the choice to mmdebstrap."""
    if not shutil.which("apt-get"):
        return []
    return run(["apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian"]).split()[:1]


def network_options():
    """bwrap's options for reaching Debian's and npm's packages as this machine does."""
    options = []
    for path in ("/etc/resolv.conf", "/etc/ssl/certs/ca-certificates.crt"):
        options += ["--ro-bind-try", path, path]
    variables = {name: value for name, value in os.environ.items()
                 if name.lower() in ("http_proxy", "https_proxy", "no_proxy")}
    variables["NODE_EXTRA_CA_CERTS"] = "/etc/ssl/certs/ca-certificates.crt"
    if shutil.which("npm"):
        variables["npm_config_registry"] = run(["npm", "config", "get", "registry"]).split()[0]
    for variable in variables.items():
        options += ["--setenv", *variable]
    return options


class Root:
    """A read-only Debian system, in which the project's tree is /src."""

    def __init__(self, name, suite, packages, architectures=("amd64",)):
        options = ["--variant=apt", f"--architectures={','.join(architectures)}",
                   f"--include={','.join(sorted(set(packages)))}",
                   *(f"--dpkgopt=path-exclude={pattern}" for pattern in UNUSED_FILES), suite]
        self.path = cached(name, options, lambda folder: self._bootstrap(folder, options))

    @staticmethod
    def _bootstrap(folder, options):
        # Through an archive, so that the files belong to whoever runs the tests.
        archive = folder / "root.tar"
        run(["mmdebstrap", *options, archive, *mirror()])
        run(["tar", "-xf", archive, "-C", folder, "--no-same-owner", "--exclude=./dev/*"])
        archive.unlink()
        for mount_point in ("src", "build"):
            (folder / mount_point).mkdir()

    def run(self, script, build, options=("--unshare-net",)):
        """Run a shell script in /build, which is the folder `build`. `options` go to bwrap."""
        build.mkdir(parents=True, exist_ok=True)
        return run([
            "bwrap", "--unshare-user", "--uid", "0", "--gid", "0", "--unshare-pid",
            "--die-with-parent", "--ro-bind", self.path, "/", "--dev", "/dev", "--proc", "/proc",
            "--tmpfs", "/tmp", "--tmpfs", "/run", "--ro-bind", ROOT, "/src",
            "--bind", build, "/build",
            "--chdir", "/build", "--clearenv", "--setenv", "HOME", "/tmp",
            "--setenv", "PATH", "/usr/sbin:/usr/bin:/sbin:/bin", "--setenv", "LANG", "C.UTF-8",
            *options, "sh", "-ec", script,
        ])

    def build_folder(self, name):
        return ROOT / "build" / f"{self.path.name}-{name}"

    def compile(self, name, options="", targets="all"):
        """Build the project with warnings as errors. Returns the folder that was /build."""
        build = self.build_folder(name)
        setup = f"meson setup /src . -Dwerror=true -Dtests=enabled -Ddebug=false {options}"
        self.run(f"test -f build.ninja || {setup}; ninja {targets}", build)
        return build

    def compile_for_guest(self):
        return self.compile("vm", targets="daemon/segpaneld tests/vm/bridge tests/vm/keypad")


def assert_unit_tests_passed(printed):
    assert re.search(r"^Ok: +[1-9]", printed, re.MULTILINE), printed[-8000:]
    assert not re.search(r"^(Skipped|Fail): +[1-9]", printed, re.MULTILINE), printed[-8000:]


def debian_root(release):
    """A release with all that building, packaging and booting need."""
    require()
    extras = f"{PACKAGING} {BOOTING} {GUEST}".split()
    return Root(release, SUITES[release], build_packages() + extras)


if __name__ == "__main__":
    for release in SUITES:
        debian_root(release)

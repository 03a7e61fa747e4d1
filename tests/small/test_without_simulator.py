"""A build with -Dsimulator=false."""

import subprocess

from support.paths import BUILD, ROOT, SEGPANELD

EXAMPLE = ROOT / "config/examples/zlg7290.conf"


def segpaneld(*options):
    return subprocess.run([SEGPANELD, "-c", EXAMPLE, *options], capture_output=True, text=True)


def test_it_reads_a_configuration():
    done = segpaneld("--check")
    assert done.returncode == 0 and "zlg7290" in done.stdout


def test_simulating_is_refused_by_name():
    done = segpaneld("--simulate")
    assert done.returncode == 64 and "simulator" in done.stderr


def test_the_library_keeps_its_functions_and_holds_no_simulated_chip():
    library = (BUILD / "lib/libsegpanel.so").read_bytes()
    assert b"segpanel_sim_command" in library
    assert b"taps_waiting" not in library

"""What libmosquitto 2.1 does differently. Debian 12 and 13 lack it, so its habits are imitated."""

import signal

from support.broker import free_port
from support.ctl import NO_BROKER, Background, Ctl
from support.paths import preloading

NEWER = preloading("newer-mosquitto")


def test_a_refused_port_keeps_its_cause(launch, tmp_path):
    port = free_port()
    launch(port=port, environment=NEWER).wait_log("Connection refused")
    listing = Background(tmp_path, Ctl.on_port(port).command("list"), NEWER)
    assert listing.finish() == NO_BROKER and "Connection refused" in listing.errors


def test_segpanelctl_outlives_sigpipe(ctl, broker, tmp_path, cleanup):
    keys = ctl.background(tmp_path, cleanup, "keys")
    keys.wait_text("waiting for keys")
    keys.process.send_signal(signal.SIGPIPE)
    broker.stop()
    assert keys.finish() == NO_BROKER

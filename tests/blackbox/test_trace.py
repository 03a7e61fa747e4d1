"""segpaneld --trace logs the wire, and keeps a typed code out of the log."""

import re
import signal

import pytest

from support.client import Panel
from support.daemon import Daemon
from support.models import ALL_WIRINGS, WIRINGS, panel_on
from support.waiting import wait_equal

NO_REFRESH = "refresh = 1d"
ENTRY = "[entry front]\nkeys = k5:5, k7:7\nsubmit = k9\n"


@pytest.fixture
def traced(tmp_path, broker, client, cleanup):
    def traced(layout):
        daemon = Daemon(tmp_path, broker.port, layout)
        # The wrapper's "$@" is the daemon's command.
        daemon.wrapper = ["sh", "-c", 'exec "$@" --trace', "sh"]
        cleanup.callback(daemon.stop)
        daemon.start()
        wait_equal(lambda: client.last("segpanel/test/status"), "online")
        Panel(client).sync()
        return daemon

    return traced


def transfers(daemon, since=0):
    return re.findall(r"trace front: (.*)", daemon.log[since:])


def type_code(daemon, client):
    for key in "k5", "k7", "k9":
        daemon.sim(f"front key {key} tap")
    assert client.wait_count("segpanel/test/front/entry")[0].json["code"] == "57"


@pytest.mark.parametrize("model", ALL_WIRINGS)
def test_the_trace_is_what_the_chip_heard(traced, panel, model):
    layout = panel_on(model, chip=NO_REFRESH).replace("keys = front\n", "")
    # On GPIO, a busy host may abandon a ZLG7289BS's frame and send it again, which is traced once.
    daemon = traced(layout.replace(ALL_WIRINGS["zlg7289"], "device = /dev/spidev0.0"))
    panel.apply("display", "1234")
    heard = daemon.sim("front log")["wire"]
    assert len(heard) > 2 and transfers(daemon) == heard


def test_a_press_shows_its_edges_and_its_bytes(traced, client):
    daemon = traced(panel_on("zlg72128", chip=NO_REFRESH))
    daemon.sim("front key k5 tap")
    client.wait_count("segpanel/test/front/key/k5")
    daemon.wait_log("W 01 / R 3 -> 05 00 FF")
    wait_equal(lambda: re.findall(r"trace key_int GPIO17: (\w+)", daemon.log)[-2:], ["low", "high"])


def test_a_failed_transfer_gives_its_cause(traced, panel):
    daemon = traced(panel_on("zlg72128", chip=NO_REFRESH))
    daemon.sim("front power off")
    panel.apply("display", "1")
    daemon.wait_log("trace front: W 13 06 failed: No such device or address")


def test_there_is_none_unless_asked_for(start, panel):
    daemon = start()
    panel.apply("display", "1")
    assert "trace" not in daemon.log.replace(str(daemon.directory), "")


@pytest.mark.parametrize("model", WIRINGS)
def test_no_byte_of_a_code_is_logged(traced, client, model):
    daemon = traced(panel_on(model) + ENTRY + "mask = no\n")
    type_code(daemon, client)
    kinds = {transfer.rpartition(" -> ")[2] for transfer in transfers(daemon)}
    assert kinds == {"(hidden)", "(hidden write)"}


def test_writes_are_shown_where_the_code_is_masked(traced, client):
    daemon = traced(panel_on("zlg72128", chip=NO_REFRESH) + ENTRY + "mask = yes\n")
    type_code(daemon, client)
    Panel(client).sync()  # or clearing the dashes might share one write with the number
    Panel(client).apply("display", "1")
    daemon.wait_log("trace front: W 13 06")
    assert {t.rpartition(" -> ")[2] for t in transfers(daemon) if "->" in t} == {"(hidden)"}


def test_an_entry_that_a_reload_adds_is_hidden_too(traced, client):
    daemon = traced(panel_on("zlg72128"))
    daemon.configure(panel_on("zlg72128") + ENTRY)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("reloaded")
    since = len(daemon.log)
    type_code(daemon, client)
    assert {t.rpartition(" -> ")[2] for t in transfers(daemon, since) if "->" in t} == {"(hidden)"}

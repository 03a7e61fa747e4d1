"""segpanelctl takes a node for online only once it has answered."""

import json
import signal
import subprocess
import time

import pytest

from support.broker import Broker
from support.client import answer_pings
from support.ctl import OFFLINE, Ctl
from support.daemon import FOUR_DIGITS
from support.odd_broker import OddBroker
from support.paths import SEGPANELCTL, system_program
from support.proxy import Proxy
from support.waiting import PATIENCE, wait_equal, wait_until

SOON = ["--timeout", 2]
SILENT = "the node does not answer, though the broker has it as online"
HEARSAY = ("segpanelctl: 'online' is only the broker's word: to ask the nodes, this login must be "
           "allowed to publish to PANEL/ping/set\n")


@pytest.fixture
def freeze(cleanup):
    return lambda daemon: cleanup.enter_context(daemon.frozen())


def statuses(result):
    return [(entry["status"], entry.get("unconfirmed")) for entry in json.loads(result.stdout)]


def test_a_frozen_daemon_is_silent_until_it_thaws(ctl, start, freeze):
    start(node="a")
    frozen = start(node="b")
    ctl.output("show", "b/front", "8888")
    freeze(frozen)
    assert ctl.output("list", *SOON).splitlines()[1:] == [
        "a/front  online       4       32    0", "b/front  node-silent  4       32    0"]
    result = ctl.run("status", "--json", *SOON)
    assert (result.returncode, statuses(result)) == (
        OFFLINE, [("online", None), ("node-silent", None)])
    assert not {"showing", "state", "frame"} & set(json.loads(result.stdout)[1])
    assert result.stderr.startswith(f"segpanelctl: b/front: {SILENT}")
    frozen.process.send_signal(signal.SIGCONT)
    assert ctl.json("list")[1]["status"] == "online"


def test_a_silent_daemon_keeps_its_last_problem(ctl, start, freeze):
    daemon = start()
    daemon.sim("front power off")
    problem = wait_until(lambda: ctl.json("list")[0].get("problem"), "the problem")
    freeze(daemon)
    result = ctl.run("status", *SOON)
    assert "node-silent" in result.stdout and problem in result.stdout
    assert f"the node does not answer; its last problem: {problem}" in result.stderr


@pytest.mark.parametrize("command, output", [
    (["value", "front", "count"], ""), (["pages"], ""),
    (["watch", "--once"], "test/front  node-silent\n")])
def test_nothing_that_a_silent_node_left_is_printed(ctl, start, freeze, command, output):
    daemon = start(FOUR_DIGITS + "[value front/count]\ninitial = 7\n")
    assert ctl.output(*command) != output
    freeze(daemon)
    result = ctl.run(*command, *SOON)
    assert (result.returncode, result.stdout) == (OFFLINE, output)
    assert SILENT in result.stderr


def test_with_no_timeout_given_it_waits_five_seconds(broker, start, freeze):
    freeze(start())
    began = time.monotonic()
    result = subprocess.run([SEGPANELCTL, "--host", broker.host, "--port", str(broker.port),
                             "list", "--json"], capture_output=True, timeout=PATIENCE)
    assert 5 <= time.monotonic() - began < 10
    assert statuses(result) == [("node-silent", None)]


def test_a_daemon_that_dies_meanwhile_is_offline(ctl, start, freeze, client, tmp_path, cleanup):
    daemon = start()
    freeze(daemon)
    listing = ctl.background(tmp_path, cleanup, "list", "--timeout", 1000)
    client.wait_count("segpanel/test/front/ping/set")
    daemon.kill()
    assert listing.finish() == 0 and "node-offline" in listing.output


def test_a_lost_pong_is_asked_for_again(broker, start, cleanup):
    start()
    odd = OddBroker(broker.port)
    cleanup.callback(odd.close)
    odd.lost_topic = "segpanel/test/front/pong"
    assert Ctl.on_port(odd.port).json("list", "--timeout", 4)[0]["status"] == "online"
    assert odd.lost_topic is None


def test_a_broker_that_hangs_up_on_a_forbidden_ping_has_still_listed(broker, start, cleanup):
    start()
    odd = OddBroker(broker.port, mqtt5="refuse")
    cleanup.callback(odd.close)
    odd.forbidden_topic = "segpanel/test/front/ping/set"
    assert Ctl.on_port(odd.port).failure(0, "list") == HEARSAY


def test_a_broker_that_crashed_with_a_daemon_still_claims_it(tmp_path, cleanup, launch):
    broker = Broker(tmp_path, "allow_anonymous true\npersistence true\n"
                              f"persistence_location {tmp_path}/").start()
    cleanup.callback(broker.stop)
    survivor, victim = (launch(port=broker.port, node=node) for node in "ab")
    ctl, saved = Ctl.on_port(broker.port), tmp_path / "mosquitto.db"
    wait_equal(lambda: ctl.run("list").stdout.count(" online "), 2)
    ctl.output("show", "b/front", "8888")
    broker.process.send_signal(signal.SIGUSR1)
    wait_until(saved.exists, "the broker to save")
    broker.stop()
    victim.kill()
    broker.start()
    survivor.wait_log("connected to", 2)
    result = ctl.run("status", *SOON)
    assert result.returncode == OFFLINE and "8888" not in result.stdout
    assert "a/front: online" in result.stdout and "b/front: node-silent" in result.stdout


def test_a_thousand_nodes_are_each_asked_once(ctl, connect):
    nodes = connect(topics=["segpanel/+/p/ping/set"], qos=0)
    retained = {"status": "online", "info": '{"panels":{"p":{}}}', "p/availability": "online",
                "p/state": "{}", "p/frame": "{}"}
    for number in range(1000):
        for leaf, payload in retained.items():
            nodes.paho.publish(f"segpanel/n{number}/{leaf}", payload, retain=True)
    nodes.publish("done")
    watcher = connect(topics=["segpanel/+/p/ping/set"], qos=0)
    answer_pings(nodes, "segpanel/+/p/ping/set")
    assert statuses(ctl.run("list", "--json")) == [("online", None)] * 1000
    wait_equal(lambda: len(watcher.messages), 1000)


class TestRights:
    @pytest.fixture
    def broker(self, tmp_path, cleanup):
        passwords, acl = tmp_path / "passwords", tmp_path / "acl"
        passwords.write_text("reader:secret\nlocal:secret\nnarrow:secret\n")
        subprocess.run([system_program("mosquitto_passwd"), "-U", passwords], check=True)
        acl.write_text(
            "topic readwrite #\nuser reader\ntopic read segpanel/#\n"
            "user local\ntopic read segpanel/#\ntopic write segpanel/b/#\n"
            "user narrow\ntopic read segpanel/+/+\ntopic read segpanel/+/+/+\n"
            "topic write segpanel/+/+/ping/set\n"
        )
        (tmp_path / "secret").write_text("secret\n")
        broker = Broker(tmp_path, f"allow_anonymous true\npassword_file {passwords}\n"
                                  f"acl_file {acl}")
        cleanup.callback(broker.stop)
        return broker.start()

    @pytest.fixture(params=[None, "refuse"], ids=["mqtt5", "mqtt311"])
    def run_as(self, request, broker, ctl, start, freeze, tmp_path, cleanup):
        """Of the two nodes, `b` is frozen."""
        _, frozen = start(node="a"), start(node="b")
        ctl.output("status")
        freeze(frozen)
        proxy = Proxy(broker.port, request.param)
        cleanup.callback(proxy.close)
        return lambda user, *words: Ctl.on_port(proxy.port).run(
            "--username", user, "--password-file", tmp_path / "secret", "--json", *SOON, *words)

    @pytest.mark.parametrize("command", ["list", "status"])
    def test_a_reader_gets_the_brokers_word_and_is_told_so(self, run_as, command):
        result = run_as("reader", command)
        assert (result.returncode, result.stderr) == (0, HEARSAY)
        assert statuses(result) == [("online", True), ("online", True)]

    def test_a_node_that_may_not_be_asked_is_not_called_silent(self, run_as):
        assert statuses(run_as("local", "list")) == [("online", True), ("node-silent", None)]

    def test_a_login_that_cannot_hear_its_own_ping_goes_by_the_others_answers(self, run_as):
        assert statuses(run_as("narrow", "list")) == [("online", None), ("node-silent", None)]

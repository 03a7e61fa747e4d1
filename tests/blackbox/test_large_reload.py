"""Keys and the connection carry on while the largest configuration is reloaded."""

import signal
import time

from support.daemon import FOUR_DIGITS
from support.proxy import Proxy
from support.waiting import wait_equal

PATIENT = "key_max_age = 60s"


def largest_layout():
    text = FOUR_DIGITS
    for number in range(255):
        if number % 12 == 0:
            text += f"[chip c{number // 12}]\nmodel = zlg72128\ndevice = /dev/i2c-{number + 2}\n"
        text += f"[panel p{number}]\ndigits = c{number // 12}:{number % 12}\n"
        text += "".join(f"[page p{number}/a{page}]\ntopic = s/{number}/{page}\n"
                        for page in range(32))
    return text


def presses(panel):
    return [event["key"] for event in panel.key_events if event["event_type"] == "press"]


def statuses(client):
    return [message.text for message in client.on("segpanel/test/status")]


def test_presses_during_the_reload_arrive_on_the_same_connection(start, client, panel):
    daemon = start(mqtt=PATIENT)
    daemon.configure(largest_layout())
    daemon.sim("front key k1 tap")
    daemon.process.send_signal(signal.SIGHUP)
    daemon.sim("front key k2 tap")
    daemon.wait_log("reloaded")
    daemon.sim("front key k3 tap")
    wait_equal(lambda: presses(panel), ["k1", "k2", "k3"])
    client.publish("s/254/31", "7", retain=True)
    wait_equal(lambda: client.last("segpanel/test/p254/showing"), "7")
    assert statuses(client) == ["online"]


def test_a_stall_longer_than_the_wait_for_an_acknowledgement_is_no_outage(broker, start, client,
                                                                          panel, cleanup):
    """A slow board takes seconds over such a file. Stopping the process stands for that."""
    proxy = Proxy(broker.port)
    cleanup.callback(proxy.close)
    daemon = start(FOUR_DIGITS + "[key front/k1]\npress = display 8\n", port=proxy.port,
                   mqtt=PATIENT)
    panel.sync()
    proxy.silence()
    daemon.sim("front key k1 tap")
    wait_equal(lambda: daemon.chip()["lit"][3], 0x7F)
    daemon.process.send_signal(signal.SIGSTOP)
    proxy.resume()
    wait_equal(lambda: presses(panel), ["k1"])
    time.sleep(2.5)
    daemon.process.send_signal(signal.SIGCONT)
    panel.sync()
    assert (presses(panel), statuses(client)) == (["k1"], ["online"])

"""PANEL/pages."""

import json
import time

from support.client import Panel
from support.lifecycle import reload, restart
from support.models import panel_on
from support.waiting import wait_equal, wait_until

TOPIC = "segpanel/test/front/pages"
FRONT = panel_on("tm1638")


def column(client, field):
    return [page[field] for page in json.loads(client.last(TOPIC) or "[]")]


def test_it_follows_commands_a_reload_and_a_restart(start, client, panel, connect):
    daemon = start(FRONT + "[page front/room]\ntopic = room")
    panel.apply("page/note", {"text": "door", "priority": 2})
    client.publish("room", "21")
    panel.sync()
    assert json.loads(client.last(TOPIC)) == [
        {"name": "main", "origin": "sent", "showing": "", "priority": 0, "skipped": "empty"},
        {"name": "room", "origin": "configured", "showing": "21", "priority": 0,
         "skipped": "priority"},
        {"name": "note", "origin": "sent", "showing": "door", "priority": 2, "skipped": None},
    ]
    reload(daemon, FRONT + "[page front/hi]\ntext = Hi")
    wait_equal(lambda: column(client, "name"), ["main", "hi", "note"])
    restart(daemon, client, lambda: client.publish(TOPIC, retain=True))
    assert connect().wait_count(TOPIC)[0].retained
    assert column(client, "name") == ["main", "hi", "note"]


def test_a_hidden_page_is_kept_up_to_date(start, client, panel):
    start(FRONT + "[page front/room]\ntopic = room\nlifetime = 2s\npriority = -1")
    panel.apply("display", "1")
    client.publish("room", "21")
    wait_equal(lambda: column(client, "skipped"), [None, "expired"])


def test_a_broker_that_lost_it_gets_it_again(start, broker, panel, connect):
    start(FRONT)
    panel.apply("display", "1")
    broker.stop()
    broker.start()
    late = connect()
    wait_equal(lambda: column(late, "showing"), ["1"])


def test_turns_and_ticks_do_not_publish_it(start, client, panel):
    start(FRONT)
    panel.apply("page/a", {"clock": "%M:%S", "duration": 0.1})
    panel.apply("page/b", {"countdown": 600, "duration": 0.1})
    count = len(client.on(TOPIC))
    client.wait_count(f"{panel.topic}/state", len(client.on(f"{panel.topic}/state")) + 15)
    panel.sync()
    assert len(client.on(TOPIC)) == count


def test_a_flood_publishes_it_once_a_second_and_the_last_change_too(start, client, panel):
    start(FRONT)
    panel.sync()
    count, began = len(client.on(TOPIC)), time.monotonic()
    number = 0
    while len(client.on(f"{panel.topic}/state")) < 30:
        number += 1
        panel.send("display", str(number))
    wait_equal(lambda: column(client, "showing"), [str(number)])
    assert len(client.on(TOPIC)) - count <= time.monotonic() - began + 1


def test_a_stop_publishes_the_change_that_was_waiting(start, client, panel):
    daemon = start(FRONT)
    panel.apply("display", "1")
    panel.send("display", "2")
    wait_equal(lambda: panel.state["text"], "2")
    daemon.stop()
    wait_equal(lambda: column(client, "showing"), ["2"])


def test_it_is_cleared_with_its_panel_or_its_digits(start, client, panel):
    daemon = start(FRONT + panel_on("tm1637", "back"))
    Panel(client, "back").sync()
    panel.sync()
    assert client.last(TOPIC) and client.last("segpanel/test/back/pages")
    reload(daemon, FRONT.replace("digits = front:0-3", ""))
    wait_equal(lambda: (client.last(TOPIC), client.last("segpanel/test/back/pages")), ("", ""))


def test_only_another_panel_may_follow_it(start, client, panel):
    follow = f"topic = {TOPIC}\njson = $[0].showing\n"
    daemon = start(FRONT + panel_on("tm1637", "back")
                   + f"[page front/echo]\n{follow}[page back/copy]\n{follow}")
    daemon.wait_log("would loop without end")
    panel.apply("display", "7")
    wait_until(lambda: client.last("segpanel/test/back/showing") == "7", "the copy")
    panel.sync()
    assert column(client, "skipped") == [None, "missing"]

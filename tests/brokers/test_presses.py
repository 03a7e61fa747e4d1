"""A press arrives once, on time, and a code goes nowhere else."""

import json
import time
from datetime import datetime

from support.daemon import FOUR_DIGITS
from support.lookup import Lookup
from support.models import glyphs, lit
from support.waiting import wait_equal, wait_until


def test_presses_overtake_a_burst_of_large_messages_and_keep_their_times(site, broker):
    topic, count = f"{site.prefix}-big", 100
    daemon = site.start(FOUR_DIGITS + f"[page front/n]\ntopic = {topic}\njson = n\n"
                        "[key front/k1]\ndouble = power off\n", port=broker.port)
    padding = json.dumps([{"a": 1}] * 26_000)
    for number in range(count):
        site.client.paho.publish(topic, f'{{"n":{number},"padding":{padding}}}')
    wait_until(lambda: any(lit(daemon)), "the burst to begin")
    moments = []
    for taps in 1, 2:
        before = time.time()
        daemon.sim("front key k1 tap")
        wait_equal(lambda: daemon.chip()["keys_reported"], taps)
        moments.append((before, time.time()))
        time.sleep(0.6)  # too slow for a `double`
    wait_equal(lambda: (site.panel.segments, site.client.last(f"{site.panel.topic}/showing")),
               (glyphs(str(count - 1)), str(count - 1)))
    site.panel.sync()
    events = site.panel.key_events
    assert [event["event_type"] for event in events] == ["press", "press"]
    for event, (before, after) in zip(events, moments):
        assert before - 0.01 < datetime.fromisoformat(event["time"]).timestamp() < after + 0.2
    leaves = [(m.topic.removeprefix(f"{site.panel.topic}/"), m.text) for m in site.client.messages]
    assert [leaf for leaf, _ in leaves].index("key/k1") < leaves.index(("showing", str(count - 1)))


def test_a_publish_whose_acknowledgement_is_lost_is_counted_and_not_repeated(site, odd):
    lamp = odd.unanswered_topic = f"{site.prefix}/lamp"
    daemon = site.start(FOUR_DIGITS + f"[key front/k1]\npress = publish {lamp} TOGGLE\n",
                        "key_max_age = 600s", port=odd.port)
    daemon.sim("front key k1 tap")
    site.client.wait_count(lamp)
    odd.unplug()
    daemon.wait_log("lost the broker")
    odd.plug_in()
    daemon.sim("front key k2 tap")
    site.client.wait_count(f"{site.panel.topic}/key/k2")
    site.panel.sync()
    assert (len(site.client.on(lamp)), site.stats()["dropped_keys"]) == (1, 1)


def test_presses_do_not_restart_a_slow_name_lookup(site, tmp_path):
    lookup = Lookup(tmp_path, "hang")
    daemon = site.launch(mqtt="key_max_age = 600s", host="broker.test",
                         environment=lookup.environment)
    daemon.wait_log("hangs")
    for number in 1, 2, 3:
        daemon.sim(f"front key k{number} tap")
        time.sleep(0.5)  # each comes when the attempt is already slow
    lookup.set("work")
    site.client.wait_count(f"{site.panel.topic}/key/+", 3)
    assert daemon.log.count("hangs") == 1


def test_a_followed_entry_gives_its_fields_but_never_its_code(site):
    entry = f"{site.prefix}/door/pad/entry"
    pages = {"length": "json = seq\npriority = 1", "code": "json = code", "whole": "",
             "time": "json = code\nformat = since"}
    daemon = site.start(FOUR_DIGITS + "".join(
        f"[page front/{name}]\ntopic = {entry}\n{lines}\n" for name, lines in pages.items()),
        verbose=True)
    site.client.publish(entry, {"event_type": "submit", "code": "90817263", "seq": 7})
    wait_equal(lambda: lit(daemon), glyphs("7"))
    site.panel.sync()
    daemon.stop()
    published = [m.text for m in site.client.messages if m.topic != entry]
    for text in daemon.log, (daemon.state_dir / "state.json").read_text(), *published:
        assert "90817263" not in text
    assert "an entered code is never followed" in daemon.log

"""Pages, values, and why a panel shows what it shows."""

import signal
import time

import pytest
from selenium.webdriver import Keys

from support.browser import Region
from support.client import Panel
from support.waiting import wait_equal, wait_until
from support.web_layouts import FRONT

PAGES = FRONT + """
[page front/idle]
text = 7777
duration = 1h

[page front/sensor]
topic = sensor
"""
VALUES = FRONT + """
[value front/count]
initial = 3
max = 10

[value front/mode]
options = OFF, HEAt

[value front/egg]
timer = down
initial = 4min

[value front/target]
topic = valve
min = 5
max = 30
confirm = 1h
change = publish valve/set ${target}
"""


def value(page, name):
    return Region(page.driver, f'{page.panel().selector} [aria-label="Value {name}"]')


def test_every_page_is_listed_with_turn_and_delete(page, start):
    start(PAGES)
    front = page.panel()
    front.click("Pages")
    front.type("Page name", "rpm")
    front.type("Seconds a turn", "3600")
    front.type("Page text", "3000", Keys.ENTER)
    front.wait_result("Set page", "Shown.")

    page.driver.refresh()
    page.panel().click("Pages")
    front.wait_text(".pages bdi", "main|idle|sensor|rpm")
    assert front.each(".pages .note") == [
        "No turn: it has nothing to show", "Shows 7777. From the file",
        "Shows ----. No turn: its value has not come. From the file", "Shows 3000"]
    assert front.each(".pages button:disabled", "e.ariaLabel") == ["Delete idle", "Delete sensor"]
    front.click("Turn to idle")
    front.wait_reading("Shows 7777")
    front.wait_text("[aria-current=true] bdi", "idle")
    front.click("Next")
    front.wait_caption("Page rpm")
    front.click("Delete rpm")
    front.wait_text(".pages li:last-child .note", "Deleted")
    front.click("Clear main")
    front.wait_result("Clear main", "Taken.")
    page.close_sheet()
    page.panel().click("Pages")
    front.wait_text(".pages bdi", "main|idle|sensor")


def test_deleted_page_keeps_its_row_for_the_result(page, start, client):
    start(FRONT + "groups = lobby\n")
    start(FRONT + "groups = lobby\n", node="dead").kill()
    for name in "one", "next", "other":
        Panel(client).apply(f"page/{name}", "1")
    page.tile("dead/front").wait_caption("offline")
    lobby = page.group("lobby")
    lobby.click("Pages")
    lobby.click("Delete one")
    lobby.wait_text(".pages li:nth-child(2) .note",
                    "1 missing (offline): dead/front\n1 taken: test/front\n")
    Panel(client).apply("page/other", "")
    lobby.wait_text(".pages bdi", "main|one|next")
    assert lobby.each(".pages button:disabled", "e.ariaLabel") == [
        "Turn to one", "Delete one", "Turn to next"]


def test_number_looks_alike_by_show_as_a_page_and_as_a_notification(page, start, client):
    start("[chip front]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n")
    front = page.panel()
    front.click("Notification")
    front.click("Pages")
    front.type("Page name", "room")
    for field, number, lit in [("Text or number", "21.5", "22"), ("Page text", "31.5", "32"),
                               ("Notification text", "41.5", "42")]:
        front.type(field, number, Keys.ENTER)
        front.wait_reading(f"Shows {lit}")


@pytest.mark.parametrize("path, hide, reveal, reason", [
    ("blank", "on", "off", "blanked"),
    ("power", "off", "on", "switched off"),
    ("notify", {"text": "door", "hold": True}, "", "a notification is on top"),
    ("page/alarm", {"text": "FIrE", "priority": 1}, "", "another page has a higher priority"),
], ids=["blank", "off", "notification", "priority"])
def test_show_says_why_it_is_not_seen_until_it_is(page, start, client, path, hide, reveal, reason):
    start(FRONT)
    front = page.panel()
    Panel(client).apply(path, hide)
    front.type("Text or number", "42", Keys.ENTER)
    front.wait_result("Show", f"Taken, but not shown: {reason}.")
    page.tile().wait_caption("Page alarm" if "page" in path else reason.capitalize())
    Panel(client).apply(path, reveal)
    front.wait_reading("Shows 42")
    wait_equal(lambda: front.results, [], timeout=15)  # before it would go by its age


def test_show_says_that_it_is_night_or_the_turn_of_another_page(page, start, client):
    hour = time.localtime().tm_hour
    night = f"night = {(hour - 1) % 24:02}:00-{(hour + 2) % 24:02}:00\n"
    daemon = start(FRONT + night)
    front = page.panel()
    front.wait_caption("Dark for the night")
    front.type("Text or number", "42", Keys.ENTER)
    front.wait_result("Show", "Taken, but not shown: dark for the night.")

    daemon.configure(PAGES)
    daemon.process.send_signal(signal.SIGHUP)
    front.wait_reading("Shows 42")
    Panel(client).apply("turn", "idle")
    front.type("Text or number", "43", Keys.ENTER)
    front.wait_result("Show", "Taken, but not shown: it is the turn of page idle.")


def test_notification_behind_another_is_not_called_shown(page, start, client):
    start(FRONT)
    panel, front = Panel(client), page.panel()
    panel.apply("notify", {"text": "1111", "hold": True})
    panel.apply("power", "off")
    front.click("Notification")
    front.type("Seconds", "3600")
    front.type("Notification text", "2222", Keys.ENTER)
    front.wait_result("Notify", "Taken, but not shown: switched off.")
    panel.apply("notify", "3333")
    panel.apply("power", "on")
    front.wait_result("Notify", "Taken, but not shown: queued behind another notification.")
    panel.apply("notify", "")
    front.wait_reading("Shows 2222")
    assert front.results == []


def test_blanked_digit_does_not_hide_the_others(page, start, client):
    start(FRONT)
    Panel(client).apply("blank", "[0]")
    front = page.panel()
    front.wait_caption("Some digits are blanked")
    front.type("Text or number", "42", Keys.ENTER)
    front.wait_result("Show", "Shown.")


def test_held_values_are_set_and_survive_a_restart(page, start):
    daemon = start(VALUES)
    count, mode = value(page, "count"), value(page, "mode")
    count.wait_text("output", "3")
    count.click("Up")
    count.wait_text("output", "4")
    count.type("New value", "11", Keys.ENTER)
    count.wait_result("Set", "Refused: 11 is out of range: value count is at most 10")
    count.type("New value", "7", Keys.ENTER)
    count.wait_text("output", "7")
    mode.click("HEAt")
    mode.wait_text("[aria-pressed=true]", "HEAt")
    daemon.stop()
    count.wait_text("output", "----")
    daemon.start()
    count.wait_text("output", "7")


def test_timer_is_set_started_and_stopped(page, start, client):
    start(VALUES)
    egg = value(page, "egg")
    egg.wait_text("output", "4:00")
    egg.type("Time, as 1:30", "1:02:03", Keys.ENTER)
    egg.wait_text("output", "1:02:03")
    egg.click("Start")
    wait_until(lambda: egg.text("output").startswith("1:01:"), "the timer to tick")
    egg.click("Stop")
    wait_until(lambda: '"running":false' in client.last("segpanel/test/front/value/egg"), "a stop")
    egg.click("Reset")
    egg.wait_text("output", "4:00")


def test_set_point_shows_the_devices_value_until_it_confirms(page, start, client):
    client.publish("valve", "20", retain=True)
    start(VALUES)
    target = value(page, "target")
    target.wait_text("output", "20")
    target.click("Up")
    target.wait_result("Up", "Waiting for the device to confirm 21.")
    assert target.text("output") == "20"
    client.publish("valve", client.wait_count("valve/set")[0].text)
    target.wait_text("output", "21")

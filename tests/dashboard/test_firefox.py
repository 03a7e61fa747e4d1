"""A short run in Firefox, of what depends most on the browser."""

from selenium.webdriver import Keys

from support.browser import Page
from support.client import Panel
from support.firefox import Firefox
from support.waiting import wait_equal, wait_until
from support.web_layouts import DIMMABLE, FRONT

BOXES = "JSON.stringify(e.getBoundingClientRect())"


def show_a_text(front, daemon):
    front.click("Text or number")
    assert front.each(":focus", "e.ariaLabel") == ["Text or number"]
    front.type("Text or number", "HELP", Keys.ENTER)
    front.wait_result("Text or number", "Shown.")
    wait_equal(lambda: daemon.chip()["lit"][:4], [0x76, 0x79, 0x38, 0x73])
    wait_equal(lambda: front.segments, [0x76, 0x79, 0x38, 0x73])


def be_refused(front):
    front.type("New value", "many")
    places = front.each(":is(button, input, summary)", BOXES)
    front.click("Set")
    wait_until(lambda: front.result("Set").startswith("Refused: "), lambda: front.results)
    assert front.each(":is(button, input, summary)", BOXES) == places


def hold_a_key(firefox, front, client):
    """f0 is one of the keys whose release this chip reports."""
    motions = "segpanel/test/front/simulate/f0/set"
    firefox.point_at(front.control("f0"))
    firefox.press()
    front.wait_text(".last-key kbd", "f0")
    firefox.point_at(front.find("h2"))
    client.wait_count(motions, len(client.on(motions)) + 2)
    assert {message.text for message in client.on(motions)} == {"hold"}
    firefox.release()
    wait_equal(lambda: client.last(motions), "up")
    front.wait_text(".last-key", "f0 release")


def drag_the_slider(firefox, side, client):
    side.click("Settings")
    slider = side.control("Brightness")
    firefox.point_at(slider, right=int(slider.rect["width"] / 2) - 8)
    firefox.press()
    firefox.point_at(slider, right=60)
    firefox.point_at(slider)
    firefox.release()
    side.wait_result("Brightness", "Taken.")
    side.wait_text(".level", "50%")
    assert [message.text for message in client.on("segpanel/hall/side/brightness/set")] == ["50"]


def test_a_fleet_is_watched_and_worked(tmp_path, cleanup, broker, start, client, panel):
    daemon = start(FRONT + "[value front/count]\ninitial = 0\n")
    hall = start(DIMMABLE, node="hall")
    panel.apply("display", "1234")
    Panel(client, "side", "segpanel/hall").apply("display", "21.5")
    firefox = Firefox(tmp_path / "firefox", cleanup)
    page = Page(firefox)
    front, side = page.tile(), page.tile("hall/side")

    firefox.get(broker.page + broker.fragment())
    page.wait_broker()
    wait_equal(lambda: front.segments, [0x06, 0x5B, 0x4F, 0x66])
    wait_equal(lambda: side.segments, [0, 0x5B, 0x86, 0x6D])
    wait_until(lambda: front.is_live and side.is_live, "live tiles")

    show_a_text(page.panel(), daemon)
    be_refused(page.panel())
    hold_a_key(firefox, page.panel(), client)
    drag_the_slider(firefox, page.panel("hall/side"), client)
    page.close_sheet()

    assert page.panels == ["hall/side", "test/front"]
    page.type("Filter by node, panel or group", "lobby")
    wait_equal(lambda: page.panels, ["hall/side"])

    hall.kill()
    side.wait_caption("offline")
    assert not side.is_live
    assert side.segments == [0, 0x5B, 0x86, 0x6D]
    assert firefox.script_errors(broker.page) == []

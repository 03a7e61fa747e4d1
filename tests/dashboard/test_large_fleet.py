"""More nodes than the page draws at once, and than a broker replays to one wildcard."""

from selenium.webdriver import Keys

from support.waiting import wait_equal, wait_until


def test_two_hundred_nodes_are_ordered_filtered_and_worked(tab, broker, announce, client, start):
    for number in reversed(range(1, 200)):
        announce(f"n{number}", groups=["lobby"] if number in (9, 10) else [])
    client.publish("segpanel/n150/status", "offline", retain=True)
    start()
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_text("#summary", "199 of 200 online, on 200 nodes")
    in_order = [f"n{number}/front" for number in range(1, 200)] + ["test/front"]
    assert tab.panels == in_order[:100]
    tab.click("Show more: 100 nodes not drawn")
    wait_equal(lambda: tab.panels, in_order)
    assert tab.each("#more-nodes button") == []
    assert tab.each("svg", "e.ariaLabel").count("Shows 1234") == 199

    tab.find("#problems-only").click()
    wait_equal(lambda: tab.panels, ["n150/front"])
    tab.find("#filter").send_keys("LOBBY")
    tab.wait_text("#no-panels", "No panel matches the filter.")
    tab.find("#problems-only").click()
    wait_equal(lambda: tab.panels, ["n9/front", "n10/front"])
    tab.type("Filter by node, panel or group", "front test")
    wait_until(lambda: tab.each(".node:not([hidden]) h3") == ["test"], "one node")
    tab.panel().type("Text or number", "200", Keys.ENTER)
    tab.panel().wait_reading("Shows 200")


def test_filter_finds_a_node_that_was_not_drawn(tab, broker, announce, client):
    for number in range(150):
        announce(f"n{number}")
    client.publish("segpanel/n140/front/problem", "KEY_INT is not wired", retain=True)
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_text("#summary", "150 of 150 online, on 150 nodes")
    assert "n140/front" not in tab.panels
    tab.find("#problems-only").click()
    wait_equal(lambda: tab.panels, ["n140/front"])
    tab.panel("n140/front").wait_text(".problem", "KEY_INT is not wired")


def test_nodes_beyond_the_brokers_queue_appear_when_they_next_speak(tab, broker, announce, client):
    """A stock mosquitto replays at most 1,000 retained messages to one subscription."""
    nodes = [f"n{number}" for number in range(1200)]
    for node in nodes:
        announce(node)
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_broker()
    wait_until(lambda: "online" in tab.text("#summary"), "the summary")
    assert "1200 nodes" not in tab.text("#summary")

    for node in nodes:  # as each daemon does once a minute
        client.publish(f"segpanel/{node}/stats", {"uptime": 60})
    tab.wait_text("#summary", "1200 of 1200 online, on 1200 nodes")
    tab.type("Filter by node, panel or group", "n1199")
    tab.panel("n1199/front").wait_reading("Shows 1234")

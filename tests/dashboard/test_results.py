"""Each command has one result, which is its own, and goes when it is no longer true."""

import pytest
from selenium.webdriver import Keys

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.waiting import wait_equal, wait_until
from support.web_broker import documented_dashboard_rights
from support.web_layouts import DIMMABLE, FRONT

TOO_LONG = "8" * 256
MEMBER = FOUR_DIGITS + "groups = lobby\n"


def show(sheet, text):
    sheet.type("Text or number", text, Keys.ENTER)


def test_refusal_stands_beside_its_control_until_the_next_command(page, start, client):
    start()
    front = page.panel()
    show(front, TOO_LONG)
    cause = client.wait_count("segpanel/test/front/error")[0].json["error"]
    front.wait_result("Show", f"Refused: {cause}")
    assert page.text("#activity .refusal") == f"{cause}segpanel/test/front/display/set"
    front.click("Settings")
    front.click("Reset chips")
    wait_equal(lambda: front.results, ["Taken."])
    assert front.result("Reset chips") == "Taken."
    wait_equal(lambda: front.results, [])


def test_refusal_goes_when_the_text_is_corrected(page, start):
    start()
    show(page.panel(), TOO_LONG)
    wait_until(lambda: "Refused" in page.panel().result("Show"), "the refusal")
    page.panel().control("Text or number").send_keys(Keys.BACKSPACE)
    assert page.panel().results == []


def test_refusal_of_another_client_on_the_same_topic_is_not_ours(page, start, client):
    daemon, front = start(), page.panel()
    front.wait_health("online")
    with daemon.frozen():
        Panel(client).send("display", TOO_LONG)
        show(front, "42")
        client.wait_count("segpanel/test/front/display/set", 2)
    front.wait_result("Show", "Shown.")
    assert len(page.each("#activity .refusal")) == 1


def test_hint_about_an_applied_command_is_no_refusal(page, start):
    start()
    show(page.panel(), '{"text":"1"}')
    page.panel().wait_result("Show", "Shown.")
    assert len(page.each("#activity .refusal")) == 1


@pytest.mark.parametrize("end, result", [("thaws", ["Shown."]), ("restarts", [])])
def test_no_answer_makes_the_node_silent_and_goes_when_it_is_back(page, start, end, result):
    daemon, front = start(), page.panel()
    front.wait_health("online")
    with daemon.frozen():
        show(front, "42")
        front.wait_result("Show", "No answer from the node.")
        front.wait_health("silent")
        if end == "restarts":
            daemon.kill()
            daemon.start()
    front.wait_health("online")
    wait_equal(lambda: front.results, result, timeout=15)  # before it would go by its age


def test_read_only_login_is_told_so_and_sees_a_node_live_once_it_speaks(tab, broker, launch,
                                                                        rights, connect):
    rights("topic read #\n")
    launch(DIMMABLE).wait_log("connected to")
    side = Panel(connect(), "side")
    wait_equal(lambda: side.client.last("segpanel/test/status"), "online")
    tab.driver.get(broker.page + broker.fragment())
    wait_until(lambda: "This login may not send" in tab.text("#limits"), "the notice")
    sheet = tab.panel("test/side")
    show(sheet, "1")
    sheet.wait_result("Show", "Not sent: this login may not send that.")
    sheet.wait_health("not heard yet")
    side.apply("brightness", "60")
    sheet.wait_health("online")

    sheet.click("Settings")
    sheet.control("Brightness").send_keys(Keys.HOME)
    sheet.wait_result("Brightness", "Not sent: this login may not send that.")
    wait_equal(lambda: sheet.each("[type=range]", "e.value"), ["60"])


def test_login_that_may_not_ping_is_not_told_that_the_node_is_silent(tab, broker, launch, rights):
    rights("topic read #\ntopic write segpanel/+/+/display/set\n")
    launch()
    tab.driver.get(broker.page + broker.fragment())
    show(tab.panel(), "42")
    tab.panel().wait_reading("Shows 42")
    tab.panel().wait_result("Show", "Sent, but this login may not ping, so nothing confirms it.")


def test_login_with_no_right_to_read_is_told_so(tab, broker, launch, rights):
    rights("")
    launch()
    tab.driver.get(broker.page + broker.fragment())
    wait_until(lambda: "this login has no right to read it" in tab.text("#limits"), "the notice")


def test_acl_of_an_earlier_release_is_named_with_its_remedy(tab, broker, launch, rights):
    lines = documented_dashboard_rights().splitlines(keepends=True)
    newer = ("layer\n", "pages\n", "value/+\n")
    rights("".join(line for line in lines if not line.endswith(newer)))
    launch(FRONT + "[value front/count]\ninitial = 3\n")
    tab.driver.get(broker.page + broker.fragment())
    front = tab.panel()
    front.click("Pages")
    tab.wait_text("#limits", "This login cannot read segpanel/+/+/layer or segpanel/+/+/pages or "
                  "segpanel/+/+/value/+. On the broker's machine, run sudo "
                  "segpanel-dashboard-setup --upgrade, or add that to your own ACL. "
                  "Then reload this page.")
    assert front.result("Up") == "This login cannot read it."
    assert front.text(".notice") == "This login cannot read the list, so sent pages are left out."
    show(front, "42")
    front.wait_result("Show", "Taken.")


def test_group_names_who_shows_it_who_refused_and_who_is_missing(page, start, client):
    keys_only = MEMBER.replace("digits = front:0-3\n", "")
    daemons = {name: start(keys_only if name == "keys" else MEMBER, node=name)
               for name in ["a", "b", "dark", "dead", "frozen", "keys", "unplugged"]}
    Panel(client, node="segpanel/dark").apply("power", "off")
    cause = Panel(client, node="segpanel/keys").refusal("display", "1")
    daemons["dead"].kill()
    daemons["unplugged"].sim("front power off")
    page.tile("dead/front").wait_caption("offline")
    lobby = page.group("lobby")
    with daemons["frozen"].frozen():
        show(lobby, "42")
        lobby.wait_result("Show", (
            f"1 refused ({cause}): keys/front\n"
            "1 missing (offline): dead/front\n"
            "1 missing (no answer): frozen/front\n"
            "1 taken but not shown (switched off): dark/front\n"
            "1 taken but not shown (chip not answering): unplugged/front\n"
            "2 shown: a/front, b/front\n"))
    daemons["dead"].start()
    wait_until(lambda: "3 shown: a/front, b/front, frozen/front" in lobby.result("Show")
               and "1 back, but without it: dead/front" in lobby.result("Show"),
               lambda: lobby.result("Show"))


def test_group_result_follows_its_members_and_ends_with_the_connection(page, start, client, broker):
    daemons = [start(MEMBER, node=name) for name in "abc"]
    page.wait_text("#summary", "3 of 3 online, on 3 nodes")
    lobby = page.group("lobby")
    show(lobby, "42")
    lobby.wait_result("Show", "3 shown: a/front, b/front, c/front\n")
    daemons[0].kill()
    Panel(client, node="segpanel/b").apply("power", "off")
    lobby.wait_result("Show", "1 shown, but no longer (offline): a/front\n"
                      "1 shown, but no longer (switched off): b/front\n1 shown: c/front\n")
    broker.stop()
    lobby.wait_text(".badge", "no connection")
    assert lobby.results == []


def test_open_group_gains_what_a_new_member_can_do(page, start):
    start(MEMBER)
    lobby = page.group("lobby")
    lobby.click("Settings")
    assert lobby.each("[type=range]") == []
    start(DIMMABLE, node="new")
    lobby.wait_text(".badge", "2 of 2 online")
    lobby.click("Settings")
    assert lobby.control("Brightness").get_attribute("type") == "range"


def test_group_is_turned_switched_and_dimmed(page, start, client):
    start(FRONT + "groups = lobby\n[page front/idle]\ntext = 7777\nduration = 1h\n" + DIMMABLE)
    members = [Panel(client), Panel(client, "side")]
    members[0].apply("display", "1")
    members[0].apply("turn", "main")
    lobby = page.group("lobby")
    for name in "Pages", "Turn to idle", "Settings", "Topics":
        lobby.click(name)
    page.tile().wait_reading("Shows 7777")
    for word, is_on in ("off", False), ("on", True):
        lobby.click(word)
        wait_equal(lambda: [member.state["power"] for member in members], [is_on] * 2)
        lobby.wait_result(word, "2 taken: test/front, test/side\n")
    lobby.control("Brightness").send_keys(Keys.HOME)
    page.tile("test/side").wait_caption("Brightness is 0")
    assert {"segpanel/group/lobby/display/set", "segpanel/group/lobby/notify/set"} <= set(
        lobby.each("code"))

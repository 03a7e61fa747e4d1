"""segpaneld --check on the examples, the manuals, and files as people save them."""

import os
import re
import subprocess

import pytest

from support.paths import ROOT, SEGPANELD
from support.waiting import PATIENCE

EXAMPLES = sorted((ROOT / "config/examples").glob("*.conf"))
DEFAULT = ROOT / "config/segpanel.conf"
MIXED = (ROOT / "config/examples/mixed.conf").read_text(encoding="utf-8")
FRONT = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"


def manual_examples():
    pages = [*ROOT.glob("README.md"), *ROOT.glob("docs/**/*.md"), ROOT / "man/segpanel.conf.5.scd"]
    for page in sorted(pages):
        text = page.read_text(encoding="utf-8")
        language = "ini" if page.suffix == ".md" else ""
        for block in re.finditer(rf"^ *```{language}\n(.*?)^ *```$", text, re.M | re.S):
            if re.search(r"^ *\[chip ", block[1], re.M):
                line = text.count("\n", 0, block.start()) + 1
                yield pytest.param(block[1], id=f"{page.name}:{line}")


def segpaneld(*arguments):
    environment = {name: value for name, value in os.environ.items() if name != "STATE_DIRECTORY"}
    return subprocess.run([SEGPANELD, *arguments], capture_output=True, encoding="utf-8",
                          env=environment, timeout=PATIENCE)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "segpanel.conf"


@pytest.fixture
def describe(path):
    def describe(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        result = segpaneld("--check", "-c", path)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    return describe


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_example_is_sound(describe, example):
    description = describe(example.read_bytes())
    assert "/display/set" in description
    assert "no panel uses it" not in description
    assert "warning:" not in description


def test_examples_cover_every_chip_on_every_bus(describe):
    text = "".join(describe(example.read_bytes()) for example in EXAMPLES)
    assert set(re.findall(r"model +(\w+),.*\n +bus +(\w+)", text)) >= {
        ("zlg72128", "i2c"), ("zlg72128b", "i2c"), ("zlg72128b", "spi"), ("zlg7290", "i2c"),
        ("zlg7289", "spi"), ("zlg7289", "gpio"), ("fzh100", "spi"), ("fzh100", "gpio"),
    }


@pytest.mark.parametrize("block", list(manual_examples()))
def test_manual_example_is_sound(describe, block):
    assert "\npanel " in describe(block)


def test_default_file_drives_nothing_until_it_is_edited(describe):
    result = segpaneld("--check", "-c", DEFAULT)
    assert result.returncode == 78
    assert "no chip is described; add" in result.stderr
    uncommented = re.sub(r"^#(?=\S)", "", DEFAULT.read_text(), flags=re.M)
    assert "/front/display/set" in describe(uncommented)


def test_installing_keeps_an_edited_file(tmp_path):
    def install():
        subprocess.run([ROOT / "config/install-default.sh", DEFAULT, "/etc/segpanel"], check=True,
                       env={**os.environ, "DESTDIR": str(tmp_path)})

    installed = tmp_path / "etc/segpanel/segpanel.conf"
    install()
    assert installed.read_text() == DEFAULT.read_text()
    installed.write_text(FRONT)
    install()
    assert installed.read_text() == FRONT


def test_check_prints_plain_lines_and_their_keys(describe):
    printed = describe("[chip keys]\nmodel = buttons\nlines = GPIO5\ndebounce = 30ms\n"
                       "[chip knob]\nmodel = encoder\na = GPIO17\nb = GPIO27\n"
                       "[chip pad]\nmodel = evdev\ndevice = /dev/input/event7\n"
                       "[chip out]\nmodel = outputs\nlines = GPIO12, GPIO13\n"
                       "[panel p]\nkeys = knob\nkey.ok = keys:k1\nkey.go = pad:kpenter\n"
                       "led.beep = out:2\n")
    assert """
chip keys
  model          buttons
  line           k1 = GPIO5
  active         low
  debounce       30ms

chip knob
  model          encoder
  a              GPIO17
  b              GPIO27
  active         low
  steps          4
  debounce       10ms

chip pad
  model          evdev
  device         /dev/input/event7

chip out
  model          outputs
  line           1 = GPIO12
  line           2 = GPIO13
  active         high

panel p
  led            beep = out:2
  keys           cw, ccw
  key            ok = keys:k1
  key            go = pad:kpenter
""" in printed


def test_check_prints_the_layout_and_no_secret(describe):
    assert describe(
        FRONT + "segments = dp a b c d e f g\n[daemon]\nnode = hall\n"
        "[mqtt]\nusername = token\npassword = hunter2\n"
        "[panel desk]\ndigits = front:3-0\ncolon.2 = front:2.dp\nled.alarm = front:11.a\n"
        "keys = front\nkey.ok = front:k2\ngroups = all\n"
        "[entry desk]\nkeys = k1:7\nsubmit = ok\n"
        "[page desk/out]\ntopic = garden\njson = t\ndecimals = 1\nsuffix = °\nlifetime = 90s\n"
    ) == """\
node hall
  config         4b27012c
  broker         localhost port 1883, not encrypted
  username       (set)
  password       (set)
  keepalive      1min
  key_max_age    5s
  state_dir      (none: nothing is saved)
  discovery      under homeassistant
  publishes      segpanel/hall/{status,info,stats}

chip front
  model          zlg72128, 12 digits
  bus            i2c, /dev/i2c-1, address 0x30
  segments       dp a b c d e f g
  poll           20ms
  refresh        5s

panel desk
  digits         front:3,2,1,0
  upside_down    no
  scroll_step    300ms
  colon          2 = front:2.dp
  led            alarm = front:11.a
  key            k1 = front:k1, types 7
  key            ok = front:k2, submit
  keys           k3 to k24
  keys           f0 to f7
  entry          max_length 32, timeout 10s, mask yes
  page           out: topic "garden", json "t", decimals 1, suffix "°", lifetime 90s, \
duration 5s, priority 0
  takes text on  segpanel/hall/desk/display/set
  takes commands segpanel/hall/desk/.../set
  takes commands segpanel/group/all/.../set
  publishes      segpanel/hall/desk/{availability,state,frame,error,key/NAME,entry}
"""


def each_value(template):
    return re.sub(r"^(\S+) = (.*?)(?= +#|$)", template, MIXED, flags=re.M)


FORMS = {
    "byte-order mark": MIXED.encode("utf-8-sig"),
    "Notepad's Unicode": MIXED.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": MIXED.encode("utf-16-be"),
    "lone CR": MIXED.replace("\n", "\r"),
    "indented": MIXED.replace("\n", " \n\t  "),
    "non-breaking spaces": MIXED.replace(" ", "\u00a0"),
    "quoted": each_value(r'\1="\2"'),
    "curly quotes": each_value(r"\1 = “\2”"),
    "trailing comments": MIXED.replace("\n", "  ; " + "long " * 100 + "\n"),
    "comment in a code page": "# 数码管\n".encode("gbk") + MIXED.encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_layout(describe, form):
    assert describe(FORMS[form]) == describe(MIXED)


@pytest.mark.parametrize("mode", ["--check", "--simulate"])
def test_bad_file_exits_78_with_file_line_and_cause(path, mode):
    path.write_text(FRONT + "adress = 0x30\n")
    result = segpaneld(mode, "-c", path)
    assert (result.returncode, result.stdout) == (78, "")
    assert f"{path}:4: unknown key 'adress' in [chip]; did you mean 'address'?" in result.stderr


BOARD = "[chip p]\nboard = led-and-key\nclk = GPIO1\ndata = GPIO2\ncs = GPIO3\n"
KEY = BOARD + "[key p/s1]\n"
PAGE = BOARD + "[page p/a]\n"
CLOCK = "[chip p]\nboard = tm1637-clock\nclk = GPIO1\ndata = GPIO2\n"


def warnings(description):
    return re.findall(r"^warning: .*?:(\d+: .*)", description, re.M)


@pytest.mark.parametrize("start, line, kept", [
    (KEY, "press = publish cmnd/x/Backlog Power1 ON ; Delay 10", 'publish "Power1 ON" to cmnd/'),
    (KEY, 'press = publish t "ON  ; Delay 10"', 'publish ""ON" to t'),
    (KEY, "press = publish t 'ON  ; Delay 10'", """publish "'ON" to t"""),
    (KEY, 'press = "publish t say "hi" ; Delay 10"', 'publish "say "hi" to t'),
    (KEY, 'press = publish t Publish u {"a":1} ; Delay 10', '"Publish u {"a":1}" to t'),
    (KEY, "press = notify Press # to enter", 'send "Press" to notify'),
    (KEY, "press = page/b Order # 5", 'send "Order" to page/b'),
    (PAGE, "text = Room #lobby", 'text "Room"'),
    (PAGE + "topic = t\n", "prefix = No # ", 'prefix "No"'),
    (PAGE + "topic = t\n", "map = 1=Room #1, 2=Room #2", 'map "1=Room"'),
    (BOARD + "[led p/led1]\ntopic = t\n", "match = name=Door #2", 'match "name=Door"'),
    (BOARD + "[mqtt]\nusername = u\n", "password = hunter2 ; hunter2", "(set)"),
])
def test_text_that_a_comment_may_have_cut_gets_a_warning(describe, start, line, kept):
    description = describe(start + line)
    [warning] = warnings(description)
    assert warning.startswith(f"{len(start.splitlines()) + 1}: {line.split()[0]}")
    assert "quotes round the whole value" in warning
    assert kept in description and "hunter2" not in description
    key, value = line.split(" = ", 1)
    value = value[1:-1] if value.startswith('"') else value
    assert warnings(describe(f"{start}{key} = '{value}'")) == []


def test_quotes_send_a_payload_whole_and_the_log_asks_for_them(start, client):
    daemon = start(FRONT + "[key front/k1]\npress = publish cmnd/x/Backlog Power1 ON ; Delay 10\n"
                   '[key front/k2]\npress = "publish cmnd/y/Backlog Power1 ON ; Delay 10"\n')
    daemon.wait_log("put quotes round the whole value")
    daemon.sim("front key k2 tap")
    [message] = client.wait_count("cmnd/y/Backlog")
    assert message == ("cmnd/y/Backlog", "Power1 ON ; Delay 10", False, 1)


@pytest.mark.parametrize("text", [
    KEY + "press = publish t ON  # the lamp",
    KEY + "press = publish t it's on  ; Ann's lamp",
    KEY + "press = publish t ON\t; the lamp",
    KEY + 'press = publish t "ON" # the lamp',
    KEY + 'press = "publish t ON" # the "lamp"',
    KEY + 'press = publish t {"state":"ON"} # the lamp',
    KEY + "press = turn next # go on",
    PAGE + "topic = t # garden\njson = a ; inside\ndecimals = 1 # enough\nsuffix = '°' # unit",
    BOARD + "[page p/Next]\nclock = %H:%M # local time",
    CLOCK + "[panel p]\nled.alarm = p:3.dp",
    "[chip p]\nboard = adafruit-7seg\ndevice = /dev/i2c-1\n[panel p]\nled.dot = p:2.c",
    "[chip p]\nboard = max7219-8\ndevice = /dev/spidev0.0\nchain = 2\n[panel p]\n"
    "digits = p\nled.dot = p:9.dp",
])
def test_what_is_plainly_meant_gets_no_warning(describe, text):
    assert warnings(describe(text)) == []


@pytest.mark.parametrize("text, cause", [
    (BOARD + "[page p/next]\ntext = a", "6: [page p/next]: 'turn next' goes to the next page"),
    (BOARD + "[page p/previous]\ntext = a", "'turn previous' goes to the previous page"),
    (CLOCK + "[panel p]\nled.alarm = p:4.a", "6: led.alarm = p:4.a: a tm1637-clock board has "
                                             "nothing on the chip's digit 4"),
    (CLOCK + "[panel p]\ncolon.2 = p:5.a", "has nothing on the chip's digit 5"),
])
def test_what_cannot_work_gets_a_warning(describe, text, cause):
    [warning] = warnings(describe(text))
    assert cause in warning


def test_a_second_file_replaces_the_first_with_a_warning(path):
    path.write_text(BOARD)
    result = segpaneld("--check", "-c", "first.conf", "--config", path)
    assert result.returncode == 0 and "\npanel p\n" in result.stdout
    assert "warning: only the last -c counts, so 'first.conf' is ignored" in result.stderr


@pytest.mark.parametrize("chip, model", [
    ("aip1637", "tm1637"), ("MAX7221", "max7219"), ("vk16k33", "ht16k33"), ("tm1668", "tm1628"),
    ("AiP650E", "tm1650"), ("pt6964", "tm1628"),
])
def test_a_related_chip_is_told_the_model_to_try(path, chip, model):
    path.write_text(f"[chip p]\nmodel = {chip}\n")
    result = segpaneld("--check", "-c", path)
    assert result.returncode == 78
    assert f":2: model = {chip}: unknown model; try 'model = {model}'" in result.stderr


def test_missing_file_exits_78(path):
    result = segpaneld("--check", "-c", path)
    assert result.returncode == 78
    assert f"{path}: cannot read the configuration: No such file" in result.stderr


@pytest.mark.parametrize("page, mark", [("docs/configuration.md", "`"),
                                        ("man/segpanel.conf.5.scd", "*")])
def test_every_key_is_in_the_manual(page, mark):
    sources = [*ROOT.glob("daemon/config/*.c"), ROOT / "common/broker/settings.c"]
    code = "".join(source.read_text(encoding="utf-8") for source in sources)
    keys = set(re.findall(r'section_(?:take|find)\(section, "(\w+)"\)', code))
    text = (ROOT / page).read_text(encoding="utf-8")
    assert len(keys) > 50
    assert {key for key in keys if mark + key + mark not in text} == set()


def test_a_verbose_check_names_every_topic_that_the_daemon_publishes(start, client, panel):
    daemon = start()
    panel.refusal("power", "maybe")
    client.publish("segpanel/test/stats/set")
    client.wait_count("segpanel/test/counters")
    rows = re.findall(r"publishes +(\S+)/{(.*)}",
                      segpaneld("--check", "-v", "-c", daemon.config_path).stdout)
    listed = {f"{base}/{leaf}" for base, leaves in rows for leaf in leaves.split(",")}
    seen = {m.topic for m in client.on("segpanel/test/#") if not m.topic.endswith("/set")}
    assert listed == seen | {f"{panel.topic}/key/NAME"}

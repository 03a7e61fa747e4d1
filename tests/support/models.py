"""Every model, and a four-digit panel on each. No two share a bus or a line."""

ALL_WIRINGS = {
    "zlg72128": "device = /dev/i2c-1\nkey_int = GPIO17",
    "zlg72128b": "device = /dev/i2c-2\nkey_int = GPIO18",
    "zlg7290": "device = /dev/i2c-3\nkey_int = GPIO19",
    "zlg7289": "clk = GPIO20\ndata = GPIO21\ncs = GPIO22\nkey_int = GPIO23",
    "fzh100": "device = /dev/spidev0.0",
    "tm1637": "clk = GPIO24\ndata = GPIO25",
    "tm1638": "clk = GPIO26\ndata = GPIO27\ncs = GPIO28",
    "tm1628": "device = /dev/spidev1.0",
    "tm1650": "device = /dev/i2c-4",
    "ht16k33": "device = /dev/i2c-5\nkey_int = GPIO29",
    "max7219": "device = /dev/spidev2.0",
}
# Those with keys. Each has at least k1 to k10.
WIRINGS = {model: lines for model, lines in ALL_WIRINGS.items() if model != "max7219"}
WITH_KEY_INT = [model for model, lines in WIRINGS.items() if "key_int" in lines]
WITHOUT_RELEASES = ["zlg72128", "zlg72128b", "zlg7290"]

GLYPHS = {" ": 0x00, "-": 0x40, "0": 0x3F, "1": 0x06, "2": 0x5B, "3": 0x4F, "4": 0x66,
          "5": 0x6D, "6": 0x7D, "7": 0x07, "8": 0x7F, "9": 0x6F}


def glyphs(text):
    return [GLYPHS[character] for character in text.rjust(4)]


def panel_on(model, name="front", chip="", panel=""):
    """`chip` and `panel` add lines to those sections."""
    keys = f"keys = {name}\n" if model in WIRINGS else ""
    return (f"[chip {name}]\nmodel = {model}\n{ALL_WIRINGS[model]}\n{chip}\n"
            f"[panel {name}]\ndigits = {name}:0-3\n{keys}{panel}\n")


def lit(daemon, name="front"):
    return daemon.chip(name)["lit"][:4]

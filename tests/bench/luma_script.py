"""Usage: PERIOD HZ fc16|unturned COLUMNS. Scrolls with luma.led_matrix, as cheaply as it can."""

import sys
import time

from luma.core.interface.serial import noop, spi
from luma.led_matrix.device import max7219

from witness.faces import LUMA_WIRINGS, image_of

from .spi_log import MODULES, WIDTH

period, speed_hz, strip = float(sys.argv[1]), int(sys.argv[2]), image_of(bytes.fromhex(sys.argv[4]))
device = max7219(spi(port=99, device=0, gpio=noop(), bus_speed_hz=speed_hz), cascaded=MODULES,
                 **LUMA_WIRINGS.get(sys.argv[3], {}))
began = time.monotonic()
for left in range(strip.width - WIDTH + 1):
    device.display(strip.crop((left, 0, left + WIDTH, 8)))
    if not left:
        print("scrolling", flush=True)
    time.sleep(max(0, began + (left + 1) * period - time.monotonic()))

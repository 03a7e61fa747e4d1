executable('echo', 'echo.c', dependencies: [mosquitto, threads])
executable('probe', 'probe.c', dependencies: [mosquitto, core_dep])
shared_module('fake-spidev', 'fake_spidev.c', override_options: 'b_sanitize=none')
executable('spi-floor', 'spi_floor.c')

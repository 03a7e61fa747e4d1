homeassistant_sources = files('components.c', 'device.c', 'discovery.c', 'id.c', 'writer.c')

homeassistant_sources = files(
    'components.c',
    'device.c',
    'discovery.c',
    'id.c',
    'value_components.c',
    'writer.c',
)

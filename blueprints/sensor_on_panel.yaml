blueprint:
  name: "segpanel: a sensor on a panel"
  description: >-
    Shows a sensor's value on a panel, rounded to fit. The panel shows dashes while the sensor has
    no value. The value is sent again every five minutes, so a panel with `lifetime = 15m` also
    shows dashes when Home Assistant is down.
  domain: automation
  homeassistant:
    min_version: 2025.4.0
  input:
    sensor:
      name: Sensor
      selector:
        entity:
          filter:
            domain: [sensor, binary_sensor, number, input_number, input_text, counter]
    panel:
      name: Panel
      description: The panel's Text entity.
      selector:
        entity:
          filter:
            integration: mqtt
            domain: text
    unit:
      name: Unit
      description: What follows the number. If the two do not fit, they scroll.
      default: short
      selector:
        select:
          options:
            - label: The sensor's unit, with ° for °C and °F
              value: short
            - label: The sensor's unit
              value: whole
            - label: Nothing
              value: none

# Each run reads the latest value, so one that is skipped in a burst loses nothing.
mode: queued
max_exceeded: silent

variables:
  sensor: !input sensor
  panel: !input panel
  unit: !input unit

triggers:
  - trigger: state
    entity_id: !input sensor
    to: null
  # The panel may have missed a change, or lost its content, while it was away.
  - trigger: state
    entity_id: !input panel
    from: unavailable
  - trigger: time_pattern
    minutes: /5
  - trigger: homeassistant
    event: start
  # So that the value shows as soon as the automation is saved.
  - trigger: event
    event_type: automation_reloaded

conditions:
  - "{{ states[panel] is not none and not is_state(panel, 'unavailable') }}"

actions:
  - action: text.set_value
    target:
      entity_id: !input panel
    # One template for the whole mapping: Home Assistant would turn a lone "21.50" into 21.5.
    # A unit that starts with a figure, such as 1/min, must not join the number.
    data: >-
      {% set value = states(sensor, rounded=true) if has_value(sensor) else 'unavailable' %}
      {% if is_state_attr(sensor, 'device_class', 'timestamp') and as_timestamp(value, none) %}
      {% set value = as_timestamp(value) | timestamp_custom('%H:%M') %}
      {% endif %}
      {% set own = state_attr(sensor, 'unit_of_measurement') or '' %}
      {% set short = '°' if own in ('°C', '°F') else own %}
      {% set suffix = {'short': short, 'whole': own}.get(unit, '') if is_number(value) else '' %}
      {% set gap = ' ' if suffix is match('[0-9.,]') else '' %}
      {{ {'value': (value ~ gap ~ suffix)[:255]} }}

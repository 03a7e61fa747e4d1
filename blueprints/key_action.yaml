blueprint:
  name: "segpanel: a key that does something"
  description: >-
    Runs actions once for each press of a key, and can answer on the panel. An old press does not
    run them again when the panel or Home Assistant comes back online.
  domain: automation
  homeassistant:
    min_version: 2025.4.0
  input:
    key:
      name: Key
      selector:
        entity:
          filter:
            integration: mqtt
            domain: event
            device_class: button
    event_type:
      name: When
      description: A hold and a double press each begin with a press.
      default: press
      selector:
        select:
          options:
            - label: It is pressed
              value: press
            - label: It is pressed twice
              value: double
            - label: It has been held for a second
              value: long
            - label: It repeats while held
              value: repeat
            - label: It is let go (not on every chip)
              value: release
    actions:
      name: Actions
      selector:
        action:
    pause:
      name: Pause
      description: Further presses are ignored for this long, which suits a doorbell.
      default: 0
      selector:
        number:
          min: 0
          max: 60
          unit_of_measurement: s
    answer:
      name: Answer on the panel
      icon: mdi:message-reply-text
      collapsed: true
      input:
        panel:
          name: Panel
          description: The panel's Notification entity.
          default: ""
          selector:
            entity:
              filter:
                integration: mqtt
                domain: notify
        message:
          name: Message
          default: ""
          selector:
            text:

mode: queued
max: 100

variables:
  event_type: !input event_type
  pause: !input pause
  panel: !input panel
  message: !input message

# With no `from` or `to`, this also sees the second of two events that arrive in one millisecond.
triggers:
  - trigger: state
    entity_id: !input key

conditions:
  - >-
    {{ trigger.from_state is not none and trigger.from_state.state != 'unavailable'
       and trigger.to_state is not none
       and trigger.to_state.attributes.get('event_type') == event_type
       and (trigger.to_state.state, trigger.to_state.attributes.get('seq'))
           != (trigger.from_state.state, trigger.from_state.attributes.get('seq')) }}
  - >-
    {% set last = this.attributes.get('last_triggered') %}
    {{ not pause or not last or now() - last >= timedelta(seconds=pause) }}

actions:
  # An empty message would dismiss whatever notification is shown.
  - if: "{{ panel != '' and message != '' }}"
    then:
      - action: notify.send_message
        target:
          entity_id: "{{ panel }}"
        data:
          message: !input message
        continue_on_error: true
  - sequence: !input actions

blueprint:
  name: "segpanel: an alarm keypad"
  description: |
    A code typed on a panel arms an alarm, or disarms it. The alarm checks the code, and the panel
    answers On, OFF or Err. After each attempt the keypad is ignored for a few seconds.

    **Home Assistant records the data of every action, codes included.** Before you use this, add
    these lines to `configuration.yaml` and restart:

        recorder:
          exclude:
            event_types: [call_service]
  domain: automation
  homeassistant:
    min_version: 2025.4.0
  input:
    keypad:
      name: Keypad
      description: The panel's Entry entity.
      selector:
        entity:
          filter:
            integration: mqtt
            domain: event
    alarm:
      name: Alarm
      description: It must ask for a code. The keypad never disarms an alarm that does not.
      selector:
        entity:
          filter:
            domain: alarm_control_panel
    arm_mode:
      name: Arm as
      default: away
      selector:
        select:
          options: [away, home, night, vacation]
    home_key:
      name: Key that arms as home
      description: >-
        If the panel's `[entry]` has a second `submit` key, you can give its name here.
      default: ""
      selector:
        text:
    recorder_is_set:
      name: The recorder excludes call_service
      description: Until this is on, no code is passed to the alarm.
      default: false
      selector:
        boolean:
    prefix:
      name: MQTT prefix
      description: Change it only if `segpanel.conf` has a `prefix` under `[mqtt]`.
      default: segpanel
      selector:
        text:

# A trace would hold the code, and traces are saved to a file.
trace:
  stored_traces: 0

mode: single
max_exceeded: silent

trigger_variables:
  prefix: !input prefix

variables:
  keypad: !input keypad
  alarm: !input alarm
  arm_mode: !input arm_mode
  home_key: !input home_key
  recorder_is_set: !input recorder_is_set
  was_disarmed: "{{ is_state(alarm, 'disarmed') }}"
  notifications: "{{ device_entities(device_id(keypad)) | select('match', 'notify[.]') | list }}"

# The Entry entity leaves the code out, so the code is read from the topic.
triggers:
  - trigger: mqtt
    topic: "{{ prefix }}/+/+/entry"
    qos: 1

actions:
  # Go on only if the Entry entity has just taken the same message. It takes none from another
  # panel, none that was retained, and none that the daemon sent twice. It is updated a moment
  # after this automation starts.
  - delay:
      milliseconds: 10
  - condition: template
    value_template: >-
      {{ trigger.payload_json is mapping and has_value(keypad)
         and state_attr(keypad, 'seq') == trigger.payload_json.get('seq', '')
         and state_attr(keypad, 'time') == trigger.payload_json.get('time', '')
         and as_timestamp(now()) - as_timestamp(states(keypad)) < 4 }}
  - choose:
      - conditions: "{{ not recorder_is_set }}"
        sequence:
          - action: persistent_notification.create
            data:
              notification_id: segpanel_alarm_keypad
              title: The alarm keypad is not ready
              message: >-
                Home Assistant would record each code. Open the keypad's automation, and follow
                the note about the recorder.
      - conditions: "{{ was_disarmed or state_attr(alarm, 'code_format') is not none }}"
        sequence:
          - action: >-
              {% set as_home = trigger.payload_json.get('key') == home_key | string %}
              {% set arm = 'arm_' ~ ('home' if as_home else arm_mode) %}
              alarm_control_panel.alarm_{{ arm if was_disarmed else 'disarm' }}
            target:
              entity_id: !input alarm
            # One template for the whole mapping, so that the code stays text.
            data: "{{ {'code': trigger.payload_json.code} }}"
          # Some alarms refuse a wrong code with an error, and others just stay as they are.
          - wait_template: "{{ has_value(alarm) and is_state(alarm, 'disarmed') != was_disarmed }}"
            timeout: 5
    continue_on_error: true
  - variables:
      accepted: "{{ wait is defined and wait.completed }}"
  - if: "{{ notifications | count > 0 }}"
    then:
      - action: notify.send_message
        target:
          entity_id: "{{ notifications }}"
        data:
          message: "{{ 'Err' if not accepted else 'On' if was_disarmed else 'OFF' }}"
        continue_on_error: true
  # This slows down guessing. After a right code it must outlast the 4 seconds above.
  - delay: "{{ 5 if accepted else 3 }}"

/* The longer Jinja templates, which Home Assistant runs. Its states hold 255 characters. */
#pragma once

/* These words mean "no value", and Home Assistant would take two of them for its own states. */
#define TEXT_EXPRESSION                                                                            \
    "'' if value_json.text in ('null', 'None', 'unknown', 'unavailable') else value_json.text"

/*
 * The daemon refuses a text of over 255 characters, and Home Assistant would never hear of it, so
 * the text is cut. A JSON object is passed on as one; any other text that starts with a brace is
 * wrapped, or the daemon would refuse it as bad JSON.
 */
#define NOTIFY_TEMPLATE                                                                            \
    "{% if not value.lstrip().startswith('{') %}{{ value[:255] }}"                                 \
    "{% else %}"                                                                                   \
    "{% set m = value | from_json if value is match('\\\\s*{\\\\s*\"') else {'text': value} %}"    \
    "{{ (dict(m, text=m.text[:255]) if m.get('text') is string else m) | to_json }}"               \
    "{% endif %}"

/* A sensor that reads "unavailable" or "unknown" looks broken; the panel shows dashes for these. */
#define SHOWING_TEMPLATE "{{ '-' if value in ('None', 'unknown', 'unavailable') else value[:255] }}"

#define PROBLEM_TEMPLATE "{{ value[:255] or 'OK' }}"

/*
 * An event whose acknowledgement was lost is sent again, and would run an automation twice. It is
 * known by a `seq` and a `time` that are both no later than the entity's last: after a restart of
 * the daemon only `seq` goes back, and after a step of the clock only `time` does. Other programs
 * that read these announcements have no `this`. It is a printf format that takes the seconds.
 */
#define IS_RESENT_FORMAT                                                                           \
    "this is defined and 'seq' in this.attributes and 'seq' in value_json "                        \
    "and value_json.seq<=this.attributes.seq "                                                     \
    "and 0<=as_timestamp(this.attributes.time)-as_timestamp(value_json.time)<=%d"

/*
 * An event entity's state is the millisecond of its last event, and most triggers fire only when
 * the state changes. The daemon sends a key's events 10 ms apart, but a busy Home Assistant reads
 * several at once. A template cannot sleep, so this one then reads the clock for a few
 * milliseconds.
 */
#define AWAIT_NEXT_MILLISECOND_FORMAT                                                              \
    "{%% if this is defined and utcnow().isoformat()[:23]==this.state[:23] %%}"                    \
    "{%% for _ in range(2000) if not utcnow() %%}{%% endfor %%}{%% endif %%}"

#define KEY_FORMAT AWAIT_NEXT_MILLISECOND_FORMAT "{{ '' if " IS_RESENT_FORMAT " else value }}"

/* The code is left out: an event's attributes are recorded, and shown to every user. */
#define ENTRY_FORMAT                                                                               \
    "{%% if value and not (" IS_RESENT_FORMAT                                                      \
    ") %%}{\"event_type\":\"{{ value_json.event_type }}\""                                         \
    "{%% if this is defined and 'seq' in value_json %%}"                                           \
    ",\"seq\":{{ value_json.seq }},\"time\":\"{{ value_json.time }}\""                             \
    "{%% if 'key' in value_json %%},\"key\":\"{{ value_json.key }}\"{%% endif %%}"                 \
    "{%% endif %%}}{%% endif %%}"

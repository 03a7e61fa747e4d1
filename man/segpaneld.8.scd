segpaneld(8)

# NAME

segpaneld - put LED and keypad panels on MQTT

# SYNOPSIS

*segpaneld* [*-c* _FILE_] [*-v*] [*--trace*] [*--simulate*]

*segpaneld* [*-c* _FILE_] *--check*

*segpaneld* [*-c* _FILE_] *--doctor*

*segpaneld* [*-c* _FILE_] *--identify* [*--as-board*]

*segpaneld* *--list-boards*

# DESCRIPTION

*segpaneld* drives ZLG72128, ZLG72128B, ZLG7290, ZLG7289BS, FZH100, TM1637,
TM1638, TM1628, TM1650, HT16K33 and MAX7219 chips over I2C, SPI or GPIO lines.
It shows what is published to a panel's topics, and
publishes the panel's keys. It stays in the foreground and logs to standard
error. A missing chip or broker is reported once and retried for ever.

# OPTIONS

*-c*, *--config* _FILE_
	Read this configuration instead of _/etc/segpanel/segpanel.conf_.

*--check*
	Validate the configuration, then print its warnings, the layout, its
	topics and the hash that the node announces as *config*. Touches no device
	and no network, and prints no secret.

*--try* _PANEL_/_NAME_, *--payload* _TEXT_
	With *--check*, show each step of a value, a page or an LED, and of the
	values that it reads. Without *--payload*, a topic's payload is read from
	standard input, and a file is read itself.

*--set* _NAME_=_VALUE_
	With *--try*, give the result of a named value, or *hour*, *minute*,
	*weekday*, *now*, *node* or *online*. It may be repeated.

*--list-boards*
	Print the boards that a *board* line can name, and the pins that each needs.

*--doctor*
	Check each chip from its device node to its keys, and then the broker from
	name lookup to ACL. Each line of the report is a pass, a note, or a cause
	with its remedy, and none holds a secret. At a terminal it asks for a key
	press, which tests KEY_INT, and whether a chip with no acknowledge lit. A chip
	that a running service has is not written to, so stop the service for the
	full check.

*--identify*
	Map a new board, with no broker. It asks what the digits show, finds the
	dots, colons and LEDs, takes each key press, and shows a number to confirm.
	On a matrix it finds *wiring*, *chain*, *chain_reversed* and *upside_down*.
	It prints the configuration lines and offers to write them into the file,
	keeping a backup. If standard input is no terminal, it only cycles through
	the digits and segments, or the wirings, and prints the keys. Stop the
	service first.

*--as-board*
	With *--identify*, print the result as a file for the source tree's _boards_
	folder, and leave the configuration alone.

*--trace*
	Log every bus transfer and KEY_INT edge. On a panel with an *[entry]*, bytes
	that could give a code away are hidden. It also works with *--doctor* and
	*--identify*.

*--simulate*
	Put a simulated chip behind every configured bus, and open no device. A
	build without the simulator refuses this.

*--sim-socket* _PATH_
	With *--simulate*, take the simulator's commands on this Unix socket.

*--sim-command* _LINE_
	With *--simulate*, run this command before the chips are first touched. May
	be repeated.

*-v*, *--verbose*
	Log more.

*--version*, *-h*, *--help*
	Print the version, or a summary of the options.

# SIGNALS

*SIGHUP*
	Read the configuration again. A bad file is reported and changes nothing.

*SIGTERM*, *SIGINT*
	Save the panels' content, leave each showing something that stays true,
	publish "offline" and exit.

# ENVIRONMENT

*STATE_DIRECTORY*
	Where content is saved, unless the configuration has *state_dir*.

*CREDENTIALS_DIRECTORY*
	Its file _mqtt-password_ is the broker's password, unless the configuration
	gives one.

# FILES

_/etc/segpanel/segpanel.conf_
	The configuration.

_/etc/segpanel/segpanel.conf.bak_, _.bak2_, ...
	The configuration as it was before each time that *--identify* wrote it.

_/etc/credstore/mqtt-password_
	If it exists, _segpanel.service_ passes it as the credential above. Run by
	hand as root, with the default configuration, *segpaneld* reads it too.

_/var/lib/segpanel/state.json_
	The content that _segpanel.service_ has saved.

# EXIT STATUS

*0*
	Stopped by a signal, or the check passed.

*64*
	Bad options.

*69*
	A check of *--doctor* failed. Or *--identify* found nothing, reached no chip,
	or met a running service.

*73*
	*--identify* could not write the file, which is unchanged.

*78*
	Bad configuration. The message gives the file, line and cause, and
	_segpanel.service_ is not restarted.

# EXAMPLES

Show a number on the panel _front_ of the host _pi_, and watch its keys:

```
mosquitto_pub -t segpanel/pi/front/display/set -m 21.5
mosquitto_sub -t 'segpanel/pi/front/key/+'
```

# SEE ALSO

*segpanel.conf*(5), *segpanelctl*(1), _/usr/share/doc/segpanel/docs_

segpanelctl(1)

# NAME

segpanelctl - show things on LED panels and read their keys, over MQTT

# SYNOPSIS

*segpanelctl* [_OPTION_]... _COMMAND_ [_ARGUMENT_]...

# DESCRIPTION

*segpanelctl* is an MQTT client for the panels of *segpaneld*(8). A command that
changes a panel returns once the chips have taken it or the daemon has refused
it. If a panel is offline or impaired, the cause and the remedy are printed.
Standard error also says why content that was taken is not seen, and for a group
who shows it, who refused it and who is missing.

*list*, *status*, *pages*, *watch --once* and reading a *value* ping the panels.
A node that the broker has as online, but that does not answer, is
*node-silent*. A login that may not ping gets the broker's word, and is told so.

_PANEL_ is a panel's name, _NODE_/_PANEL_, or *group/*_GROUP_. A bare name means
that panel of the configuration file, or else the only panel of that name on the
broker. Where _PANEL_ is optional, the default is every panel.

_TEXT_ may start with a dash. Put *--* before text that looks like a long option.

_CHANGE_ is a value; *up* or *down*, with an optional amount; *reset*; or for a
timer *start*, *stop* or *toggle*.

# COMMANDS

*list* [_PANEL_]
	List the panels, one a line. If the nodes differ in version or
	configuration, a last column marks the odd ones with an asterisk.

*status* [_PANEL_]
	Describe panels in full, and fail if one is offline or silent.

*show* _PANEL_ _TEXT_
	Show text or a number. Empty text clears.

*notify* _PANEL_ _TEXT_ [*--duration* _SECONDS_] [*--hold*] [*--flash*] [*--replace*]
	Show text or a number over the pages, for a while or until dismissed. Empty
	text dismisses. *--replace* first dismisses the one shown and all that wait.

*flash* _PANEL_ [*on*|*off*|_POSITION_,...] [*--duration* _SECONDS_]
	Flash all digits, none, or those given, counted from 0 at the left.

*brightness* _PANEL_ _PERCENT_|*up*|*down*
	Dim the panel, or go one step of its chip up or down.

*led* _PANEL_ _NAME_ *on*|*off*|*flash*|*toggle*|*pulse* [_SECONDS_]
	Switch an LED, or light it for a moment: 0.2 seconds by default.

*pages* [_PANEL_]
	List the pages, with what each shows and why it takes no turn.

*turn* _PANEL_ [*next*|*previous*|_PAGE_]
	Turn to another page. The default is the next.

*toggle* _PANEL_ [*power*|*flash*|*led/*_NAME_]
	Switch it on if it is off, and off if it is on. The default is the power.

*value* [_PANEL_ [_NAME_ [_CHANGE_]]]
	List the values that people change, print one, or change it. A timer is
	printed in seconds.

*adjust* _PANEL_ _CHANGE_
	Change the value that the panel is showing.

*send* _PANEL_ _PATH_ [_PAYLOAD_]
	Publish to the panel's topic _PATH_/set. The path *set* takes a JSON object
	that is applied whole.

*keys* [_PANEL_] [*--count* _N_]
	Print key events and entered codes as they come, or the next _N_. Fail if
	no panel has keys.

*watch* [_PANEL_] [*--once*] [*--count* _N_]
	Draw one panel live, with its key events; *q* quits. The keyboard presses
	the keys of a simulated panel. With no terminal, or with a count, print a
	picture at each change. It draws seven segments, fourteen segments and
	matrices, and wraps a panel that is wider than the terminal.

*explain* [_TOPIC_ [_PAYLOAD_]] [*--count* _N_]
	Say which panel a topic reaches, or what is wrong with it. Nothing is sent.
	With no topic, listen under the prefix and explain each message, or the next
	_N_.

# OPTIONS

*-c*, *--config* _FILE_
	Take the broker, login and prefix from _FILE_. The default is
	/etc/segpanel/segpanel.conf, if it is readable and *--host* is not given.
	Other options override the file. With the default file, root also gets the
	service's password from /etc/credstore/mqtt-password.

*--host* _HOST_, *--port* _PORT_
	The broker. The default is localhost, on port 1883, or 8883 with TLS. The
	members of a cluster, between commas, are tried in turn.

*--username* _NAME_, *--password-file* _FILE_
	The login.

*--tls*, *--ca-file* _FILE_, *--cert-file* _FILE_, *--key-file* _FILE_
	Use TLS, with these authorities in place of the system's, and with this
	client certificate. Any of them turns TLS on.

*--prefix* _PREFIX_
	The start of every topic. The default is segpanel.

*--node* _NODE_
	See only the panels of _NODE_.

*--timeout* _SECONDS_
	How long to wait for the connection and for each answer. The default is 10,
	and 5 before a node is called silent.

*--json*
	Print JSON, one value a line.

*--version*, *-h*, *--help*
	Print the version, or a summary.

# ENVIRONMENT

*NO_COLOR*
	If it is not empty, *watch* uses no colour.

# EXIT STATUS

*0*
	Done.

*64*
	The command line is wrong.

*65*
	The daemon refused the command, or *explain* found the topic wrong.

*68*
	There is no such panel, node or group, or the name is on several nodes. For
	*keys*, *pages* and *value*, no panel has any, or none has that value.

*69*
	The broker is unreachable, or went away.

*74*
	The output cannot be written.

*75*
	The panel or node is offline, or did not answer.

*77*
	The broker refused the login, or forbade the topic.

*78*
	The configuration file, password file or a TLS file is unusable.

# EXAMPLES

```
segpanelctl show front -3.5
segpanelctl notify group/lobby door --duration 10 --flash
segpanelctl led kitchen/front alarm pulse 2
segpanelctl value front target up 2
segpanelctl --host broker.example --tls watch front
```

# SEE ALSO

*segpaneld*(8), *segpanel.conf*(5), *mosquitto_pub*(1)

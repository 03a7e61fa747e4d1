segpanel.conf(5)

# NAME

segpanel.conf - the chips, panels and broker of segpaneld

# SYNOPSIS

_/etc/segpanel/segpanel.conf_

# DESCRIPTION

The file has sections of _key_ = _value_ lines. A *[chip]* is what is wired to
the host, a *[panel]* is what a person sees as one display, and a *[page]* is
something that a panel shows. One *[chip]* is enough: in a file with no
*[panel]*, each chip becomes a panel of the same name.

*segpaneld --check* prints the resulting layout, its topics, and a warning for
each line that is legal but probably a mistake. For a bad file it prints the
line and cause of the first fault, and exits with status 78.

# SYNTAX

The file is UTF-8 or UTF-16, with any line ends and indentation. Section types,
keys and fixed words ignore case.

Comments
	Start with # or ; at the start of a line or after a space. After text, a
	payload or a password, put two spaces before it. With one, it could be part
	of the value, and the line gets a warning or is refused.

Quotes
	Single, double or curly quotes keep a value exactly. There are no escapes.
	A value with # or ; after a space needs them, round all of it.

Names
	1 to 64 letters, digits, underscores or hyphens. They keep their case in
	topics.

Lists
	Items between commas or spaces, on one line.

Booleans
	yes or no, on or off, true or false, 1 or 0.

Whole numbers
	48, 0x30 and 30h are the same.

Durations
	A number and one of us, ms, s, min (or m), h and d.

Paths
	Relative to this file.

GPIO lines
	A line name such as GPIO17, or _CHIP_:_OFFSET_, where _CHIP_ is a label,
	gpiochipN or a path. See *gpioinfo*(1).

# SECTIONS

Defaults are in parentheses.

## [daemon]

*node* (the short host name)
	This machine's name in topics, as in segpanel/NODE/front. The name group is
	reserved.

*state_dir* ($STATE_DIRECTORY, else nothing is saved)
	Where content and settings survive a restart.

## [mqtt]

*host* (localhost), *port* (1883, or 8883 with TLS)
	The broker. Several members of one cluster, between commas, are tried in
	turn.

*username*, *password*, *password_file*
	The login. The file holds the password as its one line. With neither
	*password* nor *password_file*, the systemd credential mqtt-password is
	used if there is one.

*tls* (no), *ca_file* (the system's store), *cert_file*, *key_file*
	Encryption, the certificates to trust, and a client certificate. The files
	are refused unless *tls* is yes.

*prefix* (segpanel)
	The start of every topic.

*keepalive* (60s, or 5s with several hosts)
	How long the connection may be idle before it is tested. Whole seconds, 5s
	or more.

*qos* (1)
	The QoS of the daemon's subscriptions, 0 or 1. Key events stay at 1.

*key_max_age* (5s)
	Key events that wait longer than this for the broker are dropped.

## [homeassistant]

*discovery* (yes), *prefix* (homeassistant)
	Whether to announce each panel to Home Assistant, and under which topic.

## [chip NAME]

Give a *board* or a *model*, and either *device* or the GPIO lines.

*board*
	A name from *segpaneld --list-boards*. It sets the model, and the panel's
	digits, colons, LEDs and keys. Other lines may override any of these.

*model*
	tm1637, tm1638, tm1628, tm1650, ht16k33, max7219, zlg72128, zlg72128b,
	zlg7290, zlg7289 (or zlg7289bs) or fzh100. With no chip: buttons, encoder, evdev or
	outputs.

*bus* (from *device* or *clk*)
	i2c, spi or gpio.

*device*
	/dev/i2c-N or /dev/spidevB.C. Chips may share a spidev node if each has a
	*cs*. For evdev, an input device such as /dev/input/by-id/NAME, which is
	grabbed, and may come and go.

*address* (the model's first)
	The 7-bit I2C address. An ht16k33 is at 0x70 to 0x77, and a zlg72128b at
	0x30 or 0x20. The other models have only one.

*speed* (depends on the model; *--check* prints it)
	The clock in Hz, on spi and gpio.

*three_wire* (no)
	Use the SPI controller's three-wire mode, rather than MISO and MOSI joined.

*cs*, *clk*, *data*
	The lines of a gpio bus. Modules label *data* as DIO or DIN, and *cs* also as
	STB or LOAD. Chips with their own *cs* may share the other two. A tm1637 has
	no *cs*, and on spi it is optional.

*key_int*, *reset*
	The lines on the key interrupt and reset pins. Chips may share *key_int*.

*poll* (20ms to 60ms, by model and bus)
	How often keys are read, if there is no *key_int* and a panel uses them.

*refresh* (5s)
	How often everything is rewritten, which restores a chip that lost power.

*write_delay* (5ms for the zlg7290, else 0)
	The pause after each write.

*face* (seven, or the board's)
	How it draws: seven, fourteen or matrix. A panel's digits have one face.
	On a matrix, each module of 8 by 8 dots counts as a digit.

*wiring* (fc16)
	Of a matrix's modules: fc16, parola, generic or icstation.
	*segpaneld --identify* lets you choose by eye.

*segments* (a b c d e f g dp)
	The segment wired to each output. Fourteen segments are a b c d e f g1 g2 h i
	j k l m dp.

*grid.*_N_
	In place of *segments*: what each output of the chip's grid _N_ lights, as
	_DIGIT_._SEGMENT_ or none.

*dots* (all, or the board's)
	Which digits have a dot: all, none, or a list such as "0-1, 3". With no dots,
	numbers are rounded to whole ones.

*grids* (7)
	The number of digits of an fzh100 or tm1628, 4 to 7.

*common* (cathode)
	cathode or anode, for an fzh100, tm1628 or tm1638.

*chain* (1), *chain_reversed* (no)
	How many max7219 chips are in a row, up to 8, or 16 for a matrix. The one
	farthest from the host is at the left, unless reversed.

*lines*
	Up to 16 GPIO lines, for buttons or outputs. Buttons are the keys k1, k2 and
	so on. Outputs are the LEDs _CHIP_:1, _CHIP_:2 and so on, and are off at a
	stop.

*a*, *b*, *button*, *steps* (4)
	An encoder's lines, and how often *a* or *b* changes for each detent: 4 or 2.
	Its keys are cw and ccw, and push if it has a *button*.

*active* (low, or high for outputs)
	The level of a closed switch, or of an output that is on. An input is pulled
	the other way.

*debounce* (10ms)
	A button counts as it is this long after its first edge. 1ms to 1s.

The keys of an evdev have the kernel's names, in lower case and without KEY\_,
and its wheel or other relative axis is cw and ccw. In a panel, *keys* gives
those of a numeric keypad and the usual ones of a remote control, which
*--check* lists, and *key.*_NAME_ adds any other that *--identify* names.

## [panel NAME]

Each digit, LED and key belongs to one panel. The names status, info and stats
are reserved.

A panel keeps whatever its boards have and its own lines do not change. The
value none removes a board's *digits*, *keys*, LED or colon. Of a chip without a
board, it has only the digits and keys that it names.

*digits*
	Left to right as a person reads: "front:7-0, side:0-3", "front:2,1,0", or
	"front" for all.

*led.*_NAME_, *colon.*_N_
	A named LED, and the colon after digit _N_ counted from 1, each as
	_CHIP_:_DIGIT_._SEGMENT_. The segment is a to g, dp, or seg9 and up on
	chips with more outputs. An LED cannot use a to g of a digit that its panel
	shows, nor any output of a digit that another panel shows.

*keys*
	Chips whose keys all belong here. They are named as on the board (s1), or
	by number (k5, f0), or front-k5 if several chips are listed.

*key.*_NAME_
	_CHIP_:_KEY_. Renames that key if its chip is in *keys*, else adds it. The
	name set is reserved.

*upside_down* (no)
	The digits are mounted upside down.

*scroll_step* (300ms, or 40ms for a column of a matrix)
	The time between steps of text that does not fit.

*lifetime* (0, for ever)
	How long a value sent to display/set is shown before dashes replace it.

*rotate* (yes)
	With no, pages change only by the turn command or by priority.

*night*, *night_brightness* (0), *night_wake* (10s)
	The hours of the night in local time, as in 22:00-07:00; the highest
	brightness then, where 0 is dark; and how long a key press lights a panel
	that is dark.

*max_brightness*
	An expression that caps the brightness, from 0 to 100.

*groups*
	The panel also takes commands sent to these groups.

*publish_frames* (yes)
	Publish what is lit.

## [page PANEL/NAME]

Pages of the highest priority take turns. The name main is reserved for the page
that display/set writes.

*text*, *clock*
	Text, or a *strftime*(3) format. Instead of either, a page takes the keys of
	a [value]. In *text* and *label*, ${_EXPRESSION_} is filled in.

*blink_colon* (no), *pm_dot* (no)
	With *clock*: the colon blinks each second; the last dot is lit after noon.

*decimals* (as sent), *zeros*, *prefix*, *suffix*, *align*
	The number of decimal places; the digits before the point to pad to; text
	before and after the value; and left, center or right.

*label*
	Shown for a second before the value, and never without it.

*when*, *flash*
	Expressions. The page takes turns, or flashes, while one is true. In them,
	value is the page's own value.

*duration* (5s), *priority* (0), *lifetime* (0, for ever)
	The length of its turn, its rank, and how long a value stays fresh.

*expired* (skip)
	With dashes, a page that has no fresh value keeps its turn.

## [value PANEL/NAME]

Names a value for expressions. A result that rests on a missing or expired value
is missing too.

*topic*, *file*, *system*, *value*
	The source: a topic, which may have the wildcards + and # and ${node}; a
	file; one of ip, hostname, cpu_temperature, load and uptime; or an expression
	alone. A topic cannot be a command, error or entry topic of this node.

*every* (5s), *lifetime* (0, for ever)
	How often a file is read, and how long the value stays fresh.

What comes goes through the next keys in this order.

*match*
	Takes only JSON messages whose fields have these values: "idx=84, ch=1".

*json*
	The field to take, as in sensor.value, ENERGY.Power[0] or sensors[id=3].t.

*extract*
	A PCRE2 pattern, whose first group is taken.

*absent* (keep; for a file, missing)
	What a message without that field does: keep, missing or skip.

*value*
	A Lua 5.4 expression, in which x is what came. It reads values by name, and
	hour, minute, weekday, now, node and online. Its functions are abs, min, max,
	floor, ceil, sqrt, round, clamp, sum, fixed, has("name") and age("name").

*map*
	Replaces values: "true=SHUt, false=OPEn, \*=Err" or "<10=Lo, >80=Hi". With
	nothing after the =, the page takes no turn.

*scale* (1), *offset* (0)
	Multiplies, then adds. Each is a number, or a fraction such as 5/9.

*format*
	duration shows seconds as a length of time. until and since count down to,
	or up from, an ISO 8601 or Unix time, and time shows one through *clock*. bar
	shows 0 to 100 as a bar. text takes the value literally.

These keys make a value one that people change, with the commands value/_NAME_
and adjust. The panel holds it, unless it has a *topic* and a *change*: then it
is a device's set-point, which flashes until the device reports it.

*initial*, *min*, *max*, *step* (1), *wrap* (no)
	A number: what it is at first, its range, what up adds, and whether a step
	past one end goes on from the other.

*options*
	One of these words: "OFF, HEAt, Auto".

*timer*
	down for a kitchen timer, or up for a stopwatch. It is in seconds, and its
	*step* is 60.

*change*, *done*
	Actions, as for a [key], for when a command changes the value, and when a
	timer runs out.

*settle* (1s), *confirm* (10s)
	How long a set-point waits for a further step, and then for its device.

## [rule PANEL/NAME]

*when*, *for*, *every*
	It runs when this expression turns true and has stayed so for that long; or
	else at this interval.

*do*
	An action, as for a [key].

## [led PANEL/NAME]

Makes one of the panel's LEDs follow a value. It takes the keys of a [value].
*map* gives on, off or flash, and is not needed for a boolean. After its
*lifetime* the LED goes off.

*when*, *flash*
	Expressions. The LED is on, or flashes, while one is true.

## [key PANEL/NAME]

Gives one of the panel's keys something to do. Its event is still published.
A chord is written [key PANEL/up+down], and takes *press*, *long* and *short*.

*press*, *release*, *repeat*, *long*, *double*, *short*
	A command and its payload, as *segpanelctl send* takes them: "turn next" or
	"power toggle". Or the word publish, a topic and a payload. Repeated lines
	run in order. A short press is one that is neither a hold nor half of a
	double.

## [entry PANEL]

Collects a code and publishes it as one event. Its keys appear in no other topic.

*keys*
	_KEY_:_CHARACTER_ pairs, as in "k1:1, k2:2". Required.

*submit*, *backspace*, *clear*
	The keys that send the code, delete its last character, and discard it.

*max_length* (32)
	With no *submit* it is required, and reaching it submits.

*timeout* (10s)
	A pause this long discards the code.

*mask* (yes)
	Hide the characters on the display.

*into*
	A [value] that takes what is typed, in place of a code.

# LIMITS

The file may have 1 MiB, 256 chips, 256 panels, 256 named values and 256 rules. A
panel may have 64 digits, 256 LEDs, 32 groups, and 32 pages besides main. An
event may have 16 actions.

# EXAMPLE

```
[chip front]
board = led-and-key
clk = GPIO23
data = GPIO24
cs = GPIO22

[panel front]
key.ok = front:s1

[page front/time]
clock = %H:%M
```

There are larger files in _/usr/share/doc/segpanel/examples_.

# SEE ALSO

*segpaneld*(8), *segpanelctl*(1)

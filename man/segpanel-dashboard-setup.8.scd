segpanel-dashboard-setup(8)

# NAME

segpanel-dashboard-setup - serve segpanel's dashboard from this machine's mosquitto

# SYNOPSIS

*segpanel-dashboard-setup* [_OPTION_]...

# DESCRIPTION

Adds a WebSocket listener with a new password to mosquitto, and prints the dashboard's address. The
broker's other listeners keep their logins. The new configuration is tried before the broker is
restarted, and every change is undone if a step fails.

With mosquitto 2.1 or later, a second listener serves the page, on the port after the WebSocket's.

# OPTIONS

*--port* _PORT_
	Listen there instead of on 9001.

*--listen* _ADDRESS_
	Listen on this IPv4 address only.

*--prefix* _PREFIX_
	The topic prefix, if it is not the one in this machine's *segpanel.conf*(5).

*--config* _FILE_
	The broker's configuration, instead of /etc/mosquitto/mosquitto.conf.

*--page* _FOLDER_
	Serve the page from there.

*--upgrade*
	Let the login read the topics that the page has gained, and have the broker reread its
	files, which disconnects nobody. The password and every line of the ACL stay. If mosquitto
	has gone from 2.0 to 2.1, add the page's listener and restart the broker. Does nothing if
	the dashboard is not set up or is up to date. The package runs this when it or mosquitto
	is upgraded.

*--remove*
	Stop serving the dashboard.

# SEE ALSO

*segpaneld*(8), *mosquitto.conf*(5)

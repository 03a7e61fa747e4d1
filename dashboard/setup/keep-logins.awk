# Gives one listener a password without changing who may use the others.
#
# That needs per_listener_settings, under which a line such as password_file no longer holds for
# the whole broker, but only for the listener above it in its own file. So each such line is
# repeated for the listeners that would lose it.
#
# With has_plugins (mosquitto 2.1), a listener can have a password without that deprecated setting,
# which is then needed only to keep a broker-wide file of logins away from it.
#
# Reads "FILE<tab>LINE NUMBER<tab>TEXT" for the whole configuration, in mosquitto's order. Prints:
#   insert FILE LINE TEXT   add a line after that one
#   remove FILE LINE        make that line a comment
#   local TEXT              a line for the local listener, which must be named once another is
#   mode given|needed       whether the dashboard's own file must say per_listener_settings
#   refuse REASON

BEGIN {
    FS = OFS = "\t"
    split("allow_anonymous password_file acl_file psk_file allow_zero_length_clientid " \
          "auto_id_prefix", keys, " ")
    for (i in keys)
        is_login[keys[i]] = 1
    DEFAULT = 0
}

{
    file = $1
    text = $0
    sub(/^[^\t]*\t[^\t]*\t[ \t]*/, "", text)
    sub(/[ \t\r]+$/, "", text)
    gsub(/[ \t]+/, " ", text)
    split(text, words, " ")
    key = words[1]
}

key == "per_listener_settings" {
    is_per_listener = words[2] == "true"
    if (!is_per_listener)
        print "remove", file, $2
}

key == "listener" {
    listener_of[file] = ++listeners
    place[listeners] = file OFS $2
}

key == "port" || key == "bind_address" {
    place[DEFAULT] = file OFS 0
}

key == "plugin" || key == "auth_plugin" {
    refusal = file " loads a plugin for every listener, and it cannot be loaded once for each"
}

key in is_login {
    if (key in line_of && line_of[key] != text)
        refusal = key " is given twice with different values, of which only the last counts now"
    if (!listener_of[file])
        above_listeners[++above_count] = file OFS $2
    line_of[key] = text
    has[listener_of[file] + 0, key] = 1
}

!first_file && (key in is_login || key ~ /^(listener|port|bind_address)$/) {
    first_file = file
}

END {
    if (refusal && !is_per_listener) {
        print "refuse", refusal
        exit
    }
    if (has_plugins && !is_per_listener && !("password_file" in line_of || "acl_file" in line_of)) {
        print "mode", "given"
        if (!listeners && !(DEFAULT in place)) {
            print "local", "listener 1883 localhost"
            if (!("allow_anonymous" in line_of))
                print "local", "listener_allow_anonymous true"
        }
        exit
    }
    # mosquitto wants this before any line about logins.
    for (key in line_of)
        has_logins = 1
    if (has_logins && !is_per_listener)
        print "insert", first_file, 0, "per_listener_settings true"
    print "mode", has_logins || is_per_listener ? "given" : "needed"

    # A password_file above every listener would now open port 1883 on all interfaces.
    opens_default = DEFAULT in place || is_per_listener && (DEFAULT, "password_file") in has
    for (i = 1; i <= above_count && !opens_default && !is_per_listener; i++)
        print "remove", above_listeners[i]

    if (!listeners && !opens_default) {
        print "local", "listener 1883 localhost"
        if (!("allow_anonymous" in line_of))
            print "local", "allow_anonymous true"
        for (i = 1; i in keys; i++)
            if (keys[i] in line_of)
                print "local", line_of[keys[i]]
    }
    for (listener = DEFAULT; listener <= listeners && !is_per_listener; listener++)
        for (i = 1; i in keys; i++)
            if (listener in place && keys[i] in line_of && !((listener, keys[i]) in has))
                print "insert", place[listener], line_of[keys[i]]
}

# shellcheck shell=bash
# Starts the demo's broker and daemon, and stops every process however the demo ends.

CTL=build/demo/tools/segpanelctl
TIMEOUT=60
BROKER_ATTEMPTS=10

# Runs a command in the background. Should the demo be killed outright, the kernel stops it.
spawn() {
    setpriv --pdeathsig TERM "$@" <&0 &
}

# In a session of its own, so that Ctrl-C reaches the demo alone, which stops things in order.
spawn_server() {
    local log=$work/$1.log
    shift
    : >"$log"
    spawn setsid "$@" </dev/null &>>"$log"
}

stop_build() {
    local deadline=$((SECONDS + 5))
    kill -- "-$1" || return 0
    while ((SECONDS < deadline)) && kill -0 -- "-$1"; do sleep 0.05; done
}

# The newest job stops first, so that none sees a server vanish and complains.
clean_up() {
    local job
    trap '' HUP INT QUIT PIPE TERM
    set +e
    [[ -z ${build_group:-} ]] || stop_build "$build_group"
    for job in $(jobs -p | tac); do
        # bash forgets the end of a job that dies as a signal arrives, and would wait for ever.
        kill "$job" && kill -CONT "$job" && wait "$job"
    done
    rm -rf "$work"
} 2>/dev/null

make_work_directory() {
    local signal
    work=$(mktemp -d -t segpanel-demo.XXXXXX)
    trap clean_up EXIT
    for signal in HUP INT QUIT PIPE TERM; do
        # shellcheck disable=SC2064 # each signal has its own status
        trap "exit $((128 + $(kill -l $signal)))" $signal
    done
}

fail() {
    echo "scripts/demo: $1" >&2
    tail -n 10 "$work"/*.log >&2
    exit 1
}

# Repeats a command until it succeeds. Fails if the process that should bring that about ends.
await() {
    local process=$1 deadline=$((SECONDS + TIMEOUT))
    shift
    until "$@" >/dev/null 2>&1; do
        kill -0 "$process" 2>/dev/null && ((SECONDS < deadline)) || return 1
        sleep 0.05
    done
}

# Without socket_domain, mosquitto ignores the address and binds every interface. The password
# keeps out other web pages, which a browser lets open WebSockets to loopback.
add_web_listener() {
    web_port=$((broker_port + 1))
    web_password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
    (umask 077 && echo "demo:$web_password" >"$work/passwords")
    mosquitto_passwd -U "$work/passwords"
    cat <<END
listener $web_port 127.0.0.1
socket_domain ipv4
protocol websockets
http_dir $PWD/build/demo/dashboard/www
allow_anonymous false
password_file $work/passwords
END
}

write_broker_config() {
    cat <<END
per_listener_settings true
user $(id -un)
set_tcp_nodelay true
listener $broker_port 127.0.0.1
allow_anonymous true
END
    [[ $1 != web ]] || add_web_listener
} >"$work/mosquitto.conf"

# Only binding a port proves that it is free, so a broker that cannot is tried on another.
start_broker() {
    local attempt
    for ((attempt = 0; attempt < BROKER_ATTEMPTS; attempt++)); do
        broker_port=$((29000 + RANDOM % 3000))
        write_broker_config "$1"
        spawn_server mosquitto mosquitto -c "$work/mosquitto.conf"
        await $! grep -q ' running$' "$work/mosquitto.log" && return
        kill $! 2>/dev/null && break
        wait $! || true
    done
    fail "the broker did not start"
}

ctl() {
    "$CTL" -c "$config" --timeout "$TIMEOUT" "$@"
}

# start_daemon NODE PANEL FILE. From then on, ctl speaks to this one.
start_daemon() {
    config=$work/$1.conf
    {
        printf '[daemon]\nnode = %s\n[mqtt]\nhost = 127.0.0.1\nport = %s\n' "$1" "$broker_port"
        cat "$3"
    } >"$config"
    spawn_server "segpaneld-$1" env -u STATE_DIRECTORY -u NOTIFY_SOCKET \
        build/demo/daemon/segpaneld --simulate -c "$config"
    await $! ctl status "$2" || fail "the daemon did not start"
}

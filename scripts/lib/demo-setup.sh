# shellcheck shell=bash
# Installs and builds what the demo runs.

# In the background, so that a signal stops it at once; in a process group, so that all of it stops.
build_demo() {
    mkdir -p build
    set -m
    (flock 9 && build demo -Dtests=disabled -Dman=disabled "$@") 9>build/demo.lock </dev/null &
    set +m
    build_group=$!
    wait "$build_group"
    build_group=
}

prepare() {
    local with_dashboard=false
    install_packages build demo
    unpack_servers mosquitto
    if [[ $1 == web ]]; then
        with_dashboard=true
        install_packages dashboard
        install_node
    fi
    build_demo -Ddashboard=$with_dashboard
}

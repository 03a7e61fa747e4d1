# shellcheck shell=bash disable=SC2154,SC2034 # variables are segpanel-dashboard-setup's
# Brings an earlier set-up in line with this page and this mosquitto, and keeps its login.

upgrade_acl() {
    awk -v user="$USER_NAME" -v topics="${LATER_TOPICS[*]}" -f "$here/add-topics.awk" \
        "$acl" "$acl" >"$work/acl"
    (($(grep -c '' "$work/acl") > $(grep -c '' "$acl"))) || return 0
    keep_copy "$acl"
    cat "$work/acl" >"$acl"
    if systemctl is-active --quiet mosquitto 2>/dev/null; then
        # A broker may quit if what it rereads is wrong.
        try_config
        # The service's own reload runs /bin/kill, which a small Debian does not have.
        systemctl kill --kill-who=main --signal=HUP mosquitto ||
            fail "the broker did not reread its configuration"
    else
        echo "The service mosquitto is not running. A broker started otherwise needs a SIGHUP."
    fi
    echo "The dashboard's login may now read the page's new topics."
    # This stays, whatever becomes of the next step.
    copy_of=()
}

# From 2.1 on, the WebSocket listener that was written for 2.0 still works but serves no page.
upgrade_listeners() {
    local own=("$folder"/*-"$OWN_NAME".conf) found
    since_2_1 && ((${#own[@]})) && ! grep -q '^protocol http_api' "${own[0]}" || return 0
    found=$(awk '$1 == "listener" { place = $2 "," $3 }
        $1 == "http_dir" { sub(/^[ \t]*http_dir[ \t]+/, ""); print place "," $0 }' "${own[0]}")
    [[ -n $found ]] || return 0
    IFS=, read -r port address page <<<"$found"
    page_port=$((port + 1))
    check_port_is_free "$page_port"
    keep_copy "${own[0]}"
    write_page_acl
    { echo && page_listener; } >>"${own[0]}"
    try_config
    if systemctl is-active --quiet mosquitto 2>/dev/null; then
        restart_broker
        check_page
    fi
    echo "For mosquitto 2.1, the dashboard has moved to http://$(host_name):$page_port/"
    echo "Its WebSocket URL, ws://$(host_name):$port, and its password are as before."
}

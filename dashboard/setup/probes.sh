# shellcheck shell=bash disable=SC2154 # variables are segpanel-dashboard-setup's
# Asks the running broker what a browser would.

# mqtt_login [USER PASSWORD]: logs in as a browser would, and succeeds if the broker accepts.
# shellcheck disable=SC2120 # await passes the arguments
mqtt_login() (
    local line body='\x00\x04MQTT\x04\x02\x00\x1e\x00\x05setup' length=17 field
    (($# == 0)) || body=${body/x02/xc2}
    for field in "$@"; do
        body+=$(printf '\\x00\\x%02x%s' ${#field} "$field")
        length=$((length + 2 + ${#field}))
    done
    exec 3<>"/dev/tcp/${address:-127.0.0.1}/$port" || return
    printf '%s\r\n' "GET / HTTP/1.1" "Host: localhost" "Upgrade: websocket" "Connection: Upgrade" \
        "Sec-WebSocket-Key: c2VncGFuZWwtc2V0dXAuLg==" "Sec-WebSocket-Version: 13" \
        "Sec-WebSocket-Protocol: mqtt" "" >&3
    while read -r -t 5 line <&3 && [[ $line != $'\r' ]]; do continue; done
    # One binary frame, with a mask of zeros, that holds a CONNECT packet.
    printf '%b' "$(printf '\\x82\\x%02x\\0\\0\\0\\0\\x10\\x%02x' $((130 + length)) "$length")$body" >&3
    [[ $(timeout 5 head -c 6 <&3 | od -An -tx1) == ' 82 04 20 02 00 00' ]]
) 2>/dev/null

is_served() (
    local status
    exec 3<>"/dev/tcp/${address:-127.0.0.1}/$page_port" || return
    printf 'GET %s HTTP/1.0\r\n\r\n' "$1" >&3
    read -r -t 5 _ status _ <&3 && [[ $status == 200 ]]
) 2>/dev/null

# await COMPLAINT COMMAND...
await() {
    local deadline=$((SECONDS + TIMEOUT))
    until "${@:2}"; do
        ((SECONDS < deadline)) || fail "$1"
        sleep 0.2
    done
}

check_login() {
    await "the broker does not take the new login on port $port" \
        mqtt_login "$USER_NAME" "$password"
    ! mqtt_login || fail "the broker lets people in on port $port without a password"
}

check_page() {
    await "the broker does not serve the page on port $page_port" is_served /
    ! is_served /api/v1/listeners || fail "the broker shows its API to anyone on port $page_port"
}

check_port_is_free() {
    grep -qs "^listener $1\( \|$\)" /dev/null "$folder"/*-"$OWN_NAME".conf ||
        ! (: <>"/dev/tcp/${address:-127.0.0.1}/$1") 2>/dev/null ||
        fail "port $1 is taken; set the dashboard up on another with --port" 69
}

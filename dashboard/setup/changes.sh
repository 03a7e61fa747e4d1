# shellcheck shell=bash disable=SC2154 # variables are segpanel-dashboard-setup's
# Changes a broker's configuration safely: tries it first, and undoes it if anything fails.

# Prints "FILE<tab>LINE NUMBER<tab>TEXT" for a file and those that it includes.
lines_of() {
    local number=0 text key value file
    while IFS= read -r text || [[ -n $text ]]; do
        printf '%s\t%s\t%s\n' "$1" $((++number)) "$text"
        read -r key value <<<"${text%$'\r'}"
        [[ $key == include_dir ]] || continue
        while read -r file; do
            [[ -z $file ]] || lines_of "$file"
        done < <(printf '%s\n' "$value"/*.conf | sort -f)
    done <"$1"
}

# Call before a file is written or removed, so that undo can put it back.
keep_copy() {
    [[ -z ${copy_of[$1]+kept} ]] || return 0
    copy_of[$1]=
    [[ -e $1 ]] || return 0
    copy_of[$1]=$work/copy-${#copy_of[@]}
    cp -pL "$1" "${copy_of[$1]}"
}

undo() {
    local file
    for file in "${!copy_of[@]}"; do
        if [[ -n ${copy_of[$file]} ]]; then cp -p "${copy_of[$file]}" "$file"; else rm -f "$file"; fi
    done
    if [[ -n ${restarted:-} ]]; then
        systemctl reset-failed mosquitto
        systemctl restart mosquitto || echo "The broker does not start as it was, either." >&2
    fi
    echo "The broker's configuration is as it was." >&2
}

clean_up() {
    local status=$?
    set +e
    [[ -z ${trial:-} ]] || kill "$trial" 2>/dev/null
    ((status == 0 || ${#copy_of[@]} == 0)) || undo
    rm -rf "$work"
}

# Copies the configuration, without the lines that would touch the running broker's files. Each
# file stays a file, because a listener's lines end with the file that they are in.
copy_for_trial() {
    lines_of "$config" | MAIN=$config WORK=$work awk -F '\t' '
        { text = $0; sub(/^[^\t]*\t[^\t]*\t/, "", text); split(text, words, " ") }
        words[1] ~ /^(persistence.*|plugin_opt_db_file|pid_file|log_dest|log_type)$/ { text = "#" }
        words[1] == "bind_interface" { text = "#" }
        words[1] == "include_dir" {
            folder = ENVIRON["WORK"] "/include-" ++folders
            system("mkdir -p \"" folder "\"")
            text = "include_dir " folder
        }
        { name = $1; sub(/.*\//, "", name) }
        { print text > ($1 == ENVIRON["MAIN"] ? ENVIRON["WORK"] "/trial.conf" : folder "/" name) }'
}

# mosquitto cannot check a file, so a second one runs it, in a network of its own.
try_config() {
    local deadline=$((SECONDS + TIMEOUT)) isolated=(unshare --net)
    ((EUID == 0)) || isolated+=(--map-current-user --keep-caps)
    if ! "${isolated[@]}" true 2>/dev/null; then
        echo "This machine allows no network namespace, so the configuration is not tried first."
        return
    fi
    copy_for_trial
    : >"$work/trial.log"
    # shellcheck disable=SC2016 # for the inner shell
    "${isolated[@]}" sh -c 'for family in ipv4 ipv6; do
            echo 1 2>/dev/null >/proc/sys/net/$family/ip_nonlocal_bind
        done; exec mosquitto -c "$1"' sh "$work/trial.conf" &>"$work/trial.log" &
    trial=$!
    until grep -q ' running$' "$work/trial.log"; do
        if ! kill -0 "$trial" 2>/dev/null || ((SECONDS > deadline)); then
            fail "mosquitto would not start with the new configuration, so it was not given it:
$(sed "s|$work/include-1|$folder|; s|$work/trial.conf|$config|" "$work/trial.log" | tail -n 5)" 78
        fi
        sleep 0.1
    done
    kill "$trial"
    wait "$trial" || true
    trial=
}

restart_broker() {
    echo "Restarting the broker"
    restarted=yes
    systemctl restart mosquitto ||
        fail "the broker did not restart; 'journalctl -u mosquitto' and its log say why"
}

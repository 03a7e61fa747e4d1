# shellcheck shell=bash disable=SC2154 # variables are segpanel-dashboard-setup's
# Writes the dashboard's listeners and login.

remove_own_files() {
    local file
    for file in "$folder"/*-"$OWN_NAME".conf "$passwords" "$acl" "$page_acl"; do
        keep_copy "$file"
        rm -f "$file"
    done
}

# Applies the insertions and removals that keep-logins.awk planned for one of the user's files.
edit_file() {
    local backup=$1.before-segpanel
    keep_copy "$1"
    keep_copy "$backup"
    cp -pL --update "${copy_of[$1]}" "$backup"
    FILE=$1 awk -F '\t' '
        NR == FNR && $2 == ENVIRON["FILE"] && $1 == "insert" { added[$3] = added[$3] $4 "\n" }
        NR == FNR && $2 == ENVIRON["FILE"] && $1 == "remove" { removed[$3] = 1 }
        NR == FNR { next }
        FNR == 1 { printf "%s", added[0] }
        { printf "%s%s\n%s", FNR in removed ? "#" : "", $0, added[FNR] }
    ' "$work/plan" "${copy_of[$1]}" >"$1"
    notes+=("Edited $1, so that its listeners keep their logins. The old file is $backup.")
}

planned() {
    awk -F '\t' -v kind="^($1)$" '$1 ~ kind { print $2 }' "$work/plan"
}

# write_private FILE: from the standard input, for the broker's eyes only.
write_private() {
    local owner
    (umask 077 && cat >"$1")
    owner=$(lines_of "$config" | awk '{ sub(/^[^\t]*\t[^\t]*\t/, "") } $1 == "user" { print $2 }')
    ((EUID)) || chown "${owner:-mosquitto}:" "$1"
}

write_login() {
    local level
    password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
    echo "$USER_NAME:$password" >"$work/passwords"
    chmod 600 "$work/passwords"
    mosquitto_passwd -U "$work/passwords"
    write_private "$passwords" <"$work/passwords"
    {
        echo "user $USER_NAME"
        echo "topic read $prefix/+/+"
        for level in "${FIRST_TOPICS[@]}" "${LATER_TOPICS[@]}"; do
            echo "topic read $prefix/+/+/$level"
        done
        printf 'topic write %s/set\n' "$prefix"/{+/+,+/+/+,+/+/+/+}
    } | write_private "$acl"
}

# An http_api listener also answers questions about the broker. Its ACL takes paths for topics.
write_page_acl() {
    keep_copy "$page_acl"
    printf '%s\n' "topic read /#" "topic deny /api/#" | write_private "$page_acl"
}

# guard OPTION FILE: gives the listener above a password_file or an acl_file, as 2.1's plugin.
guard() {
    local program plugin
    program=$(readlink -f "$(command -v mosquitto)")
    for plugin in "${program%/*/*}"/lib{/*,,64}{/mosquitto,}/"mosquitto_$1.so"; do
        [[ -f $plugin ]] || continue
        printf '%s\n' "plugin_load ${2##*/} $plugin" "plugin_opt_$1 $2" "plugin_use ${2##*/}"
        return
    done
    fail "cannot find mosquitto's plugin mosquitto_$1.so" 69
}

socket_listener() {
    echo "listener $port${address:+ $address}"
    # Without this, a WebSocket listener ignores its address and binds every interface.
    [[ -z $address ]] || echo "socket_domain ipv4"
    echo "protocol websockets"
    if since_2_1; then
        echo "listener_allow_anonymous false"
        guard password_file "$passwords"
        guard acl_file "$acl"
    else
        printf '%s\n' "http_dir $page" "allow_anonymous false" "password_file $passwords" \
            "acl_file $acl"
    fi
}

page_listener() {
    # Without an address it would need IPv6, which some machines have turned off.
    printf '%s\n' "listener $page_port ${address:-0.0.0.0}" "protocol http_api" "http_dir $page" \
        "listener_allow_anonymous true"
    guard acl_file "$page_acl"
}

own_listeners() {
    echo "# Written by segpanel-dashboard-setup. Run that again after changing the other listeners."
    [[ $(planned mode) == given ]] || echo "per_listener_settings true"
    planned local
    socket_listener
    if since_2_1; then page_listener; fi
}

write_config() {
    local file own has_plugins=0
    remove_own_files
    if since_2_1; then has_plugins=1; fi
    lines_of "$config" | awk -v has_plugins=$has_plugins -f "$here/keep-logins.awk" >"$work/plan"
    [[ -z $(planned refuse) ]] || fail "cannot give one listener its own password: $(planned refuse).
Set 'per_listener_settings true' and give each listener its own lines, then run this again." 78
    while read -r file; do edit_file "$file"; done < <(planned 'insert|remove' | sort -u)
    write_login
    if since_2_1; then write_page_acl; fi
    # Whichever file says per_listener_settings must be read first.
    if [[ $(planned mode) == given ]]; then own=zz; else own=00; fi
    own=$folder/$own-$OWN_NAME.conf
    keep_copy "$own"
    (umask 022 && own_listeners >"$own")
}

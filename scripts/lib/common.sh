# shellcheck shell=bash
# Shared by the scripts, which source it from the root of the tree.

# Where unpack_servers puts what it fetches. tests/support/paths.py looks there too.
UNPACKED=$PWD/build/unpacked
PATH=$PATH:/usr/sbin:$UNPACKED/usr/sbin:$UNPACKED/usr/bin

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Asks for sudo's password now, because a step hides the prompt.
allow_root() {
    ((EUID == 0)) || sudo true
}

# Shows that a step is alive: on a terminal its latest line, and elsewhere a line every 15 s.
show_progress() {
    local began=$SECONDS told=$SECONDS line latest=
    while IFS= read -r -t 1 line || (($? > 128)); do
        [[ -z $line ]] || latest=${line//[^[:print:]]/}
        if [[ -t 1 ]]; then
            printf '\r\e[K%.79s' "  $((SECONDS - began)) s  $latest"
        elif ((SECONDS - told >= 15)); then
            told=$SECONDS
            echo "  still working: $((SECONDS - began)) s"
        fi
    done
    [[ ! -t 1 ]] || printf '\r\e[K'
}

# step TITLE COMMAND...: runs the command, and prints the end of its output only if it fails.
step() {
    local title=$1 log status=0
    shift
    echo "$title"
    log=$(mktemp -p "${work:-${TMPDIR:-/tmp}}" segpanel-step.XXXXXX)
    "$@" </dev/null 2>&1 | tee "$log" | show_progress || status=$?
    ((status == 0)) || tail -n 60 "$log" >&2
    rm -f "$log"
    return "$status"
}

apt_get() {
    # A machine that has just booted may be installing its own updates.
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -y --no-install-recommends \
        -o DPkg::Lock::Timeout=600 "$@"
}

update_then() {
    apt_get update && "$@"
}

# Installs those of the named Debian packages that are missing.
install_missing() {
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null | grep -q '^installed' ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    allow_root && step "Installing ${missing[*]}" update_then apt_get install "${missing[@]}"
}

# Installs whatever is missing from the named lists in scripts/packages.
install_packages() {
    local packages
    mapfile -t packages < <(cd scripts/packages && grep -hv -e '^#' -e '^$' "${@/%/.txt}" | sort -u)
    install_missing "${packages[@]}"
}

unpack_package() {
    local download=$UNPACKED/$1.download needs
    rm -rf "$download" && mkdir -p "$download" &&
        (cd "$download" && apt-get download -q -o APT::Sandbox::User="$(id -un)" "$1") &&
        needs=$(dpkg-deb --field "$download"/*.deb Depends) &&
        { [[ -z $needs ]] || apt_get satisfy "$needs"; } &&
        dpkg-deb --extract "$download"/*.deb "$UNPACKED" && rm -r "$download"
}

# Installing a server's Debian package would start it as a system service, now and at every boot.
# So only the libraries that it needs are installed, and the package is unpacked under build/.
unpack_servers() {
    local server
    for server in "$@"; do
        command -v "$server" >/dev/null && continue
        allow_root &&
            step "Unpacking $server into build/unpacked" update_then unpack_package "$server" ||
            return
    done
}

configure_and_compile() {
    local directory=$1
    shift
    [[ ! -f $directory/build.ninja ]] || set -- --reconfigure "$@"
    meson setup "$@" "$directory" && ninja -C "$directory" "${BUILD_TARGET:-all}"
}

# build NAME MESON-OPTION...: builds everything, or only $BUILD_TARGET.
build() {
    mkdir -p build
    step "Building in build/$1" configure_and_compile "build/$1" "${@:2}"
}

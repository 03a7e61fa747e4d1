# shellcheck shell=bash
# Builds the Debian packages and installs them, for scripts/install and scripts/dashboard.

# install_segpanel BUILD-PROFILES
install_segpanel() {
    if ! command -v apt-get >/dev/null; then
        echo "This needs Debian or a system built on it. docs/install.md has the other way." >&2
        exit 69
    fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    chmod a+rx "$work" # apt reads the packages as its own user

    if ! dpkg-checkbuilddeps -P "$1" 2>/dev/null; then
        allow_root
        step "Fetching the build tools" update_then apt_get build-dep -P "$1" ./
    fi
    DEB_BUILD_OPTIONS="nocheck noautodbgsym terse" \
        step "Building the packages" scripts/build-packages "$work" -b -P"$1"
    allow_root
    # An upgrade keeps an edited configuration, rather than ask in a step that hides the question.
    step "Installing them" apt_get install --reinstall \
        -o Dpkg::Options::=--force-confdef -o Dpkg::Options::=--force-confold "$work"/*.deb
}

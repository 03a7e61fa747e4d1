# shellcheck shell=bash
# For the scripts that need Node.js.

# Installs Debian's Node.js unless there is an npm already: other distributors' nodejs packages
# include one, and conflict with Debian's.
install_node() {
    command -v npm >/dev/null || install_missing nodejs npm
}

# shellcheck shell=bash
# Bash completion for segpaneld.

_segpaneld() {
    local current=${COMP_WORDS[COMP_CWORD]} options
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    -c | --config | --sim-socket)
        compopt -o default
        return
        ;;
    --sim-command | --try | --payload | --set) return ;;
    esac
    options=$("$1" --help | grep -o -e '--[a-z][a-z-]*' | sort -u)
    mapfile -t COMPREPLY < <(compgen -W "$options" -- "$current")
}

complete -F _segpaneld segpaneld

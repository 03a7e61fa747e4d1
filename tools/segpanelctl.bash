# shellcheck shell=bash
# Bash completion for segpanelctl. It never contacts the broker, which may be slow to answer.

_segpanelctl() {
    local current=${COMP_WORDS[COMP_CWORD]}
    local commands='list status show notify flash brightness led pages turn toggle value adjust send keys watch explain'
    local word choices=$commands
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    -c | --config | --*-file)
        compopt -o default
        return
        ;;
    --host | --port | --username | --prefix | --node | --timeout | --duration | --count) return ;;
    esac
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ " $commands " != *" $word "* ]] || choices=
    done
    [[ $current != -* ]] || choices=$("$1" --help | grep -o -e '--[a-z][a-z-]*' | sort -u)
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

complete -F _segpanelctl segpanelctl

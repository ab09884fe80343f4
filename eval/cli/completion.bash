# Bash completion for panscope. It asks the program, so it knows every option and name.
# shellcheck shell=bash
_panscope() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} start='' words=''
    _panscope_names() { "$program" list "$1" 2>/dev/null | awk '/^[^ ]/ { print $1 }'; }
    # The aliases are in the second column, where there are three.
    _panscope_aliases() { "$program" list layouts 2>/dev/null | awk -F '  +' 'NF > 2 { gsub(/,/, " ", $2); print $2 }'; }
    if [ "$COMP_CWORD" = 1 ] && [[ $word == -* ]]; then
        words='--help --version'
    elif [ "$COMP_CWORD" = 1 ] || [ "$command" = help ]; then
        words=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        words=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p')
    else
        case $previous in
        list) words='layouts methods trajectories metrics' ;;
        -l | --layout | info) words="$(_panscope_names layouts) $(_panscope_aliases)" ;;
        -t | --trajectory) words=$(_panscope_names trajectories) ;;
        -m | --method)
            words="$(_panscope_names methods) reference"
            [[ $word != *,* ]] || start=${word%,*},
            ;;
        --*)
            words=$("$program" "$command" --help 2>/dev/null |
                awk -v option="$previous" '$1 == option && $2 ~ /^[a-z0-9].*\|/ { gsub(/\|/, " ", $2); print $2 }')
            ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -P "$start" -W "$words" -- "${word##*,}")
}
complete -o default -F _panscope panscope

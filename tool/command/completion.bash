# Completes memoize, memoize-cc and memoize-rewrite. Options and subcommands are read from their --help.
# shellcheck shell=bash

_memoize_offer() { mapfile -t COMPREPLY < <(compgen -W "$1" -- "${COMP_WORDS[COMP_CWORD]}"); }

_memoize() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=("${1/#\~/$HOME}") help i
  COMPREPLY=()
  if [[ ${1##*/} == memoize ]] && ((COMP_CWORD > 1)); then command+=("${COMP_WORDS[1]}"); fi
  help=$("${command[@]}" --help 2>/dev/null) || return 0

  # What follows "--", or the compiler, is the compiler's business. The default completes it with files.
  for ((i = 1; i < COMP_CWORD; ++i)); do
    case ${1##*/}:${COMP_WORDS[i]} in
      *:--) return 0 ;;
      memoize-cc:-p | memoize-cc:--function) ((++i)) ;;
      memoize-cc:[!-]*) return 0 ;;
    esac
  done

  if [[ $previous == -* && $help == *"  $previous DIR "* ]]; then
    compopt -o dirnames +o default 2>/dev/null
  elif [[ $previous == -* && $help == *"  $previous "[A-Z][A-Z,\ ]* ]]; then
    return 0
  elif [[ $word == -* ]]; then
    _memoize_offer "$(sed -nE 's/^  (-[-a-z]+).*/\1/p' <<<"$help")"
  elif [[ ${1##*/} == memoize-cc ]]; then
    mapfile -t COMPREPLY < <(compgen -c -- "$word")
  elif ((COMP_CWORD == ${#command[@]})); then
    _memoize_offer "$(sed -nE 's/^  ([a-z]+)  .*/\1/p' <<<"$help")"
  fi
}

complete -o default -F _memoize memoize memoize-cc memoize-rewrite

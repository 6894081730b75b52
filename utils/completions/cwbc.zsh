#compdef cwbc
# Completion of cwbc for zsh. Commands and flags come from the program's own help.

# Sets `entries` to the files of all registry folders.
_cwbc_entries() {
  local given=${(Q)${opt_args[-r]:-$opt_args[--registry]}//\\:/:}
  local folders=${${given/#\~/$HOME}:-${CORPUS_REGISTRY:-/usr/local/share/cwb/registry}:registry}
  entries=(${^${(s.:.)folders}#\?}/^*[.~]*(N-.))
}

_cwbc_corpora() {
  local -a entries expl
  _cwbc_entries
  if [[ $PREFIX == *[[:upper:]]* ]]; then entries=(${(U)entries}); fi
  _wanted corpora expl corpus compadd -- ${entries:t}
}

# Those of the corpus on the line, or of all while there is none.
_cwbc_attributes() {
  local -a entries named expl
  local entry
  _cwbc_entries
  for entry in $entries; do
    if (( ${${(@L)words}[(Ie)${entry:t}]} )); then named+=($entry); fi
  done
  (( $#named )) || named=($entries)
  _wanted attributes expl attribute compadd -- \
    ${(f)"$(awk '$1 ~ /^(ATTRIBUTE|STRUCTURE|ALIGNED)$/ { print $2 }' $named </dev/null 2>/dev/null)"}
}

# Completes what a usage line, or the name of a flag's argument, asks for.
_cwbc_complete() {
  case $argv[-1] in
    *CORPUS*) _cwbc_corpora && return ;|
    *ATTRIBUTE*) _cwbc_attributes && return ;|
    *FILE* | *INPUT* | *SOURCE* | *CORPUS*) _files ;;
    *DIR* | *FOLDER*) _files -/ ;;
    *) return 1 ;;
  esac
}

_cwbc() {
  local program=${${(Q)words[1]}/#\~/$HOME} row flag value usage
  local -a help specs match mbegin mend
  if (( CURRENT == 2 )) || [[ $CURRENT == 3 && $words[2] == help ]]; then
    specs=(${(f)"$($program 2>/dev/null | sed -nE 's/^  ([a-z][^ ]*) +/\1:/p')"})
    _describe command specs
    return
  fi
  help=(${(f)"$($program help $words[2] 2>/dev/null)"})
  for row in ${help[(r)Options:,-1]}; do
    [[ $row =~ '^ {2,6}(-[^- ])?(, )?(--[^ ]+)?( [^ ]+)? +(.*)' ]] || continue
    value=${match[4]//[^A-Z]}
    for flag in ${match[1]:+$match[1]${value:++}} ${match[3]:+$match[3]${value:+=}}; do
      specs+=("*${flag}[${match[5]//(#m)[\[\]:\\]/\\$MATCH}]${value:+:${(L)value}:_cwbc_complete $value}")
    done
  done
  usage=${${help[1]//[^[:alpha:]]-[[:alpha:]-]## [A-Z]##}//[^A-Z]}
  shift words
  (( CURRENT-- ))
  _arguments -s -S $specs "*: :_cwbc_complete $usage"
}

_cwbc "$@"

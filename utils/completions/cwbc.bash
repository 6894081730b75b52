# Completion of cwbc for bash. Commands and flags come from the program's own help.

# Prints the entries of all registry folders; the argument is that of -r, or empty.
_cwbc_entries() {
  local folders folder
  IFS=: read -ra folders <<<"${1:-${CORPUS_REGISTRY:-/usr/local/share/cwb/registry}:registry}"
  for folder in "${folders[@]}"; do
    find -L "${folder#\?}/" -maxdepth 1 -type f ! -name '*[.~]*' 2>/dev/null
  done
}

# Prints the names of a KIND, CORPUS or ATTRIBUTE. The attributes are those of the corpus on the
# line, or of all while there is none.
_cwbc_names() {
  local i registry='' entry entries named=()
  for ((i = 2; i < COMP_CWORD; i++)); do
    case ${COMP_WORDS[i]} in -r | --registry) registry=${COMP_WORDS[i + 1]/#\~/$HOME} ;; esac
  done
  mapfile -t entries < <(_cwbc_entries "$registry")
  ((${#entries[@]})) || return 0
  if [[ $1 == CORPUS ]]; then
    entries=("${entries[@]##*/}")
    if [[ ${COMP_WORDS[COMP_CWORD]} == *[[:upper:]]* ]]; then entries=("${entries[@]^^}"); fi
    printf '%s\n' "${entries[@]}"
    return
  fi
  for entry in "${entries[@]}"; do
    if [[ " ${COMP_WORDS[*],,} " == *" ${entry##*/} "* ]]; then named+=("$entry"); fi
  done
  ((${#named[@]})) || named=("${entries[@]}")
  awk '$1 ~ /^(ATTRIBUTE|STRUCTURE|ALIGNED)$/ { print $2 }' "${named[@]}" 2>/dev/null
}

# Adds those lines of standard input that start with the current word. They are data, and so must
# not pass through compgen -W, which expands them.
_cwbc_offer() {
  local name
  while IFS= read -r name; do
    if [[ $name == "${COMP_WORDS[COMP_CWORD]}"* && $name != *[![:alnum:]_-]* ]]; then
      COMPREPLY+=("$name")
    fi
  done
}

# Completes what a usage line, or the name of a flag's argument, asks for.
_cwbc_complete() {
  local kind
  for kind in CORPUS ATTRIBUTE; do
    if [[ $1 == *$kind* ]]; then _cwbc_offer < <(_cwbc_names $kind); break; fi
  done
  case $1 in
    *FILE* | *INPUT* | *SOURCE* | *CORPUS*) compopt -o default 2>/dev/null ;;
    *DIR* | *FOLDER*) compopt -o dirnames 2>/dev/null ;;
  esac
}

_cwbc() {
  local program=${COMP_WORDS[0]/#\~/$HOME} previous=${COMP_WORDS[COMP_CWORD - 1]} help flags argument
  COMPREPLY=()
  if ((COMP_CWORD == 1)) || [[ $COMP_CWORD == 2 && $previous == help ]]; then
    _cwbc_offer < <("$program" 2>/dev/null | awk '/^  [a-z]/ { print $1 }')
    return
  fi
  help=$("$program" help "${COMP_WORDS[1]}" 2>/dev/null) || return
  # A line for each flag: its spelling, and the name of its argument.
  flags=$(sed -nE '/^Options:/,$ {
    s/^  (-.), (--[^ ]+)( [^ ]+)?.*/\1\3\n\2\3/p; t
    s/^ {2,6}(--?[^ ]+( [^ ]+)?).*/\1/p; }' <<<"$help")
  # bash splits --flag=value into three words.
  if [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}; fi
  argument=$(flag=$previous awk '$1 == ENVIRON["flag"] "" { print $2 }' <<<"$flags")
  if [[ $argument ]]; then
    _cwbc_complete "$argument"
  elif [[ ${COMP_WORDS[COMP_CWORD]} == -* ]]; then
    _cwbc_offer < <(cut -d' ' -f1 <<<"$flags")
  else
    _cwbc_complete "$(sed -E 's/[[( ]-[[:alpha:]-]+ [A-Z]+//g; q' <<<"$help")"
  fi
}

complete -F _cwbc cwbc

# The trie, protostems and the dictionary, on published word lists.

LEFFF=$REAL/lefff-3.4.mlex.xz

# present FILE: succeeds if it is there, and says so if it is not.
present() { [[ -e $1 ]] || { echo "Skipped: there is no $1; set REAL to its folder." >&2; false; }; }

row_trie() {
  local build lookup bytes darts_build darts_lookup darts_bytes
  present "$LEFFF" || return 0
  command -v trie_race >/dev/null || { echo 'Skipped: this row needs g++.' >&2; return; }
  xzcat "$LEFFF" | cut -f1 | sort -u | trie_race forms.trie >race
  read -r _ build lookup bytes < <(grep ^ours race)
  figure "Trie of the Lefff's forms: a lookup, in random order" "$lookup" ' ns'
  figure 'Building it, from random order' "$build" ' s'
  figure 'Its file' "$bytes / 1e6" ' MB'
  if ! read -r _ darts_build darts_lookup darts_bytes < <(grep ^darts race); then
    echo 'No comparison with Darts: install the package darts, and run `make clean`.' >&2
    return
  fi
  figure "A lookup, against Darts ($darts_lookup ns)" "$lookup / $darts_lookup" x 1
  figure "Building, against Darts from sorted keys ($darts_build s)" "$build / $darts_build" x 2
  figure "The file, against Darts ($(spelled "$darts_bytes") bytes)" "$bytes / $darts_bytes" x 1
}

row_protostems() {
  local words='"$REAL/brown.words.gz"'
  present "$REAL/brown.words.gz" && present "$REAL/brown.stems.tsv.gz" || return 0
  alone protostems 'protostems of the Brown Corpus' "$words" "cwbc protostems --words $words"
  cut -f1-3 ours/protostems/output | cmp - <(zcat "$REAL/brown.stems.tsv.gz")
  figure 'Protostems of the Brown Corpus' "${seconds[ours/protostems]}" ' s' 1
}

row_dictionary() {
  local source='"$REAL/lefff-3.4.mlex.xz"'
  present "$LEFFF" || return 0
  alone dictionary 'dictionary of the Lefff' "$source" "cwbc dictionary -o data/lefff $source"
  cwbc dictionary --dump ours/dictionary/data/lefff | sort |
    cmp - <(xzcat "$LEFFF" | cut -f1-3 | sort -u)
  figure "The Lefff's dictionary" "$(wc -c <ours/dictionary/data/lefff) / 1e6" ' MB' 8
}

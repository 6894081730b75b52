# Sums up the output of `gcov --stdout` for src/, writes the lines that never ran to the file `gaps`,
# and fails below `least` percent of the lines. A header's code counts once, wherever it was used.
BEGIN { FS = ":" }

$3 == "Source" && $2 == 0 { file = $4; next }
file !~ /^src\// { next }

/^branch/ {
  split($0, words, " +")
  note("branch", place ":" words[2], words[3] == "taken" && words[4] > 0)
}

$1 ~ /^ *([0-9]+\*?|#####)$/ {
  place = file ":" ($2 + 0)
  if (!(place in text)) places[++place_count] = place
  text[place] = substr($0, length($1 $2) + 3)
  note("line", place, $1 !~ /#/)
}

function note(kind, key, reached) {
  if (!(("line", file) in all)) files[++file_count] = file
  if (!((kind, key) in ran)) { ran[kind, key] = 0; all[kind, file]++; all[kind, "src"]++ }
  if (reached && !ran[kind, key]) { ran[kind, key] = 1; hit[kind, file]++; hit[kind, "src"]++ }
}

function percent(kind, name) { return all[kind, name] ? 100 * hit[kind, name] / all[kind, name] : 100 }

function row(name) {
  printf "%-36s %6d %6.1f%% %9d %6.1f%%\n", name, all["line", name], percent("line", name),
    all["branch", name], percent("branch", name)
}

END {
  printf "%-36s %6s %7s %9s %7s\n", "", "lines", "run", "branches", "taken"
  for (i = 1; i <= file_count; i++) row(files[i])
  row("src")
  printf "" >gaps
  for (i = 1; i <= place_count; i++) if (!ran["line", places[i]]) print places[i] ":" text[places[i]] >gaps
  print "The lines that never ran are in " gaps "."
  if (file_count && percent("line", "src") >= least) exit
  print "Fewer than " least "% of the lines ran."
  exit 1
}

# Turns the records that timing.sh writes into Markdown tables.
BEGIN { FS = "\t" }

function rounded(number) {
  return sprintf(number < 10 ? "%.2f" : number < 100 ? "%.1f" : "%.0f", number)
}

function verdict(target, met) { return met ? target : target " **missed**" }

function table(heads, rows,    columns, names, rule) {
  if (rows == "") return
  for (columns = split(heads, names, "|"); columns > 1; columns--) rule = rule "--:|"
  printf "\n| %s |\n|---|%s\n%s", heads, rule, rows
}

$1 == "versus" && $6 > 0 {
  versus = versus sprintf("| %s | %s s | %s s | **%.1fx** | %s | %s s | %.0f MB |\n", $2, rounded($6),
    rounded($3), $6 / $3, $7 == "" ? "" : verdict($7 "x", $6 / $3 >= $7), rounded($4), $5)
  next
}

$1 == "versus" || $1 == "alone" {
  alone = alone sprintf("| %s | %s s | %s s | %.1fx | %.0f MB |\n", $2, rounded($3), rounded($4),
    $3 / $4, $5)
}

$1 == "figure" {
  figures = figures sprintf("| %s | %s%s | %s |\n", $2, rounded($3), $4,
    $5 == "" ? "" : verdict($5 $4, $3 <= $5))
}

END {
  print machine "."
  print "Our time is the median of " runs ", with the sync" (versus ? "; CWB ran once." : ".")
  print "The floor is the time to copy: to read the input, and to write and sync as many bytes as the job."
  table("Job | CWB | cwbc | Speed-up | Target | Floor | Peak memory", versus)
  table("Job | cwbc | Floor | Against the floor | Peak memory", alone)
  table("Measure | Result | At most", figures)
}

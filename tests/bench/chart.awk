# Draws the records that timing.sh writes as a bar chart in SVG: speed against CWB, or without CWB
# time against the floor.
BEGIN { FS = "\t"; WIDTH = 860; LEFT = 440; LONGEST = 400; TOP = 56; STEP = 26; BAR = 18; most = 1 }

$1 == "versus" {
  has_cwb = $6 > 0
  gsub(/`/, "", $2); gsub(/&/, "\\&amp;", $2); gsub(/</, "\\&lt;", $2)
  label[++count] = $2
  value[count] = has_cwb ? $6 / $3 : $3 / $4
  target[count] = has_cwb ? $7 + 0 : 0
  if (value[count] > most) most = value[count]
  if (target[count] > most) most = target[count]
}

function scaled(number) { return number / most * LONGEST }

function text(x, y, attributes, words) {
  printf "<text x=\"%.0f\" y=\"%d\" %s>%s</text>\n", x, y, attributes, words
}

function box(x, y, width, height, colour) {
  printf "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n", x, y, width,
    height, colour
}

function bar(i,    y) {
  y = TOP + (i - 1) * STEP
  text(LEFT - 64, y + 14, "text-anchor=\"end\"", label[i])
  box(LEFT, y, scaled(value[i]), BAR, value[i] >= target[i] ? "#5b9bd5" : "#e8a04c")
  if (target[i]) box(LEFT + scaled(target[i]) - 1, y - 2, 2, BAR + 4, "#222")
  text(LEFT - 8, y + 14, "text-anchor=\"end\" font-weight=\"bold\"", sprintf("%.1fx", value[i]))
}

END {
  height = TOP + count * STEP + 12
  printf "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" role=\"img\"", WIDTH, height
  print " font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">"
  title = has_cwb ? "Times as fast as CWB" : "Times as long as copying the same bytes"
  print "<title>" title "</title>"
  box(0, 0, WIDTH, height, "#fff")
  text(LEFT, 24, "font-size=\"16\" font-weight=\"bold\"", title)
  if (has_cwb) text(LEFT, 43, "fill=\"#555\"", "A black mark is the target.")
  for (i = 1; i <= count; i++) bar(i)
  print "</svg>"
}

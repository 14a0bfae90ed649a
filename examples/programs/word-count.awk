# Prints how often each word occurs, in the order of first appearance.
{
  for (i = 1; i <= NF; i++) {
    word = tolower($i)
    if (!count[word]++) order[++words] = word
  }
}
END {
  if (!words) exit 1
  for (i = 1; i <= words; i++) print count[order[i]], order[i] > "counts.txt"
  print words, "different words"
}

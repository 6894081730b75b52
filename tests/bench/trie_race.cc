// Times our trie beside Darts, if that is installed. The keys are the lines of standard input, which
// must be distinct. Prints a line for each: its name, seconds to build, nanoseconds for a lookup, and
// bytes of its file.
//
// We get the keys in random order and sort them within our time; Darts gets them sorted. Lookups are
// in another random order. The two take turns, and the best round of each counts.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <iostream>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "cwbc.h"

#if __has_include(<darts.h>)
#include <darts.h>
#define HAVE_DARTS 1
#endif

namespace {

constexpr int ROUNDS = 7;

// Packed in the order of use, so that the time is that of the trie and not of fetching keys.
struct Keys {
  std::string text;
  std::vector<const char *> starts;
  std::vector<size_t> lengths;
  std::vector<int> values;

  Keys(const std::vector<std::string> &sorted, const std::vector<int> &order) : values(order) {
    for (const int rank : order) text += sorted[rank] + '\0';
    size_t at = 0;
    for (const int rank : order) {
      starts.push_back(text.data() + at);
      lengths.push_back(sorted[rank].size());
      at += lengths.back() + 1;
    }
  }
};

struct Result {
  double build = 1e9, lookups = 1e9;
  size_t bytes = 0;
};

template <typename Work>
void keep_best(double &best, Work work) {
  const std::clock_t start = std::clock();
  work();
  best = std::min(best, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
}

void require(bool condition, const GError *error = nullptr) {
  if (condition) return;
  std::cerr << "trie_race: " << (error ? error->message : "a lookup gave a wrong value") << '\n';
  std::exit(EXIT_FAILURE);
}

void run_ours(const Keys &keys, const Keys &queries, const char *path, Result &result) {
  GError *error = nullptr;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  cwbc_context_set_threads(context, 1);
  g_autoptr(CwbcTrie) built = nullptr;
  keep_best(result.build, [&] {
    g_autoptr(CwbcTrieBuilder) builder = cwbc_trie_builder_new();
    for (size_t i = 0; i < keys.starts.size() && !error; i++) {
      if (!cwbc_trie_builder_add(builder, keys.starts[i], keys.values[i], &error)) return;
    }
    built = cwbc_trie_freeze(context, builder, 0, &error);
  });
  const bool saved = built && cwbc_trie_save(built, path, &error);
  g_autoptr(CwbcTrie) trie = saved ? cwbc_trie_open(path, 0, &error) : nullptr;
  require(trie, error);
  result.bytes = std::filesystem::file_size(path);
  keep_best(result.lookups, [&] {
    for (size_t i = 0; i < queries.starts.size(); i++) {
      uint32_t value = 0;
      require(cwbc_trie_value(trie, queries.starts[i], &value) &&
              static_cast<int>(value) == queries.values[i]);
    }
  });
}

#ifdef HAVE_DARTS
void run_darts(Keys &sorted, const Keys &queries, Result &result) {
  Darts::DoubleArray trie;
  keep_best(result.build, [&] {
    require(trie.build(sorted.starts.size(), sorted.starts.data(), sorted.lengths.data(),
                       sorted.values.data()) == 0);
  });
  result.bytes = trie.total_size();
  keep_best(result.lookups, [&] {
    for (size_t i = 0; i < queries.starts.size(); i++) {
      require(trie.exactMatchSearch<int>(queries.starts[i], queries.lengths[i]) ==
              queries.values[i]);
    }
  });
}
#endif

void print(const char *name, const Result &result, size_t keys) {
  if (result.bytes == 0) return;
  std::printf("%s %.4f %.1f %zu\n", name, result.build, result.lookups * 1e9 / keys, result.bytes);
}

}  // namespace

int main(int argc, char **argv) {
  if (argc != 2) {
    std::cerr << "Usage: trie_race SCRATCH_FILE <KEYS\n";
    return EXIT_FAILURE;
  }
  std::vector<std::string> words;
  for (std::string line; std::getline(std::cin, line);) words.push_back(line);
  std::sort(words.begin(), words.end());
  std::vector<int> order(words.size());
  std::iota(order.begin(), order.end(), 0);
  std::mt19937 random(1);
  Keys sorted(words, order);
  std::shuffle(order.begin(), order.end(), random);
  const Keys shuffled(words, order);
  std::shuffle(order.begin(), order.end(), random);
  const Keys queries(words, order);

  Result ours, darts;
  for (int round = 0; round < ROUNDS; round++) {
    run_ours(shuffled, queries, argv[1], ours);
#ifdef HAVE_DARTS
    run_darts(sorted, queries, darts);
#endif
  }
  print("ours", ours, words.size());
  print("darts", darts, words.size());
}

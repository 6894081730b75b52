# The benchmark's race with Darts, which is a C++ header. Without a compiler for that it is left out.
TRIE_RACE = $(BUILD)/tests/bench/trie_race

$(TRIE_RACE): tests/bench/trie_race.cc $(LIBRARY_OBJECTS)
	$(SAY)
	@mkdir -p $(@D)
	$(Q)if command -v $(firstword $(CXX)) >/dev/null; then \
	  $(CXX) -std=c++17 -Isrc $(PACKAGE_CFLAGS) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@; \
	fi

bench: $(TRIE_RACE)

# Checks of the source text. FILES=... narrows them.
.PHONY: format check-format tidy check-types check-layers

FILES = $(sort $(wildcard src/*.h src/*/*.[ch] utils/*.[ch] tests/*/*.[ch] examples/*.c))
TIDY_GOALS = $(addprefix tidy/,$(filter %.c,$(FILES)))
TYPE_GOALS = $(addprefix types/,$(filter %.c,$(filter src/% utils/%,$(FILES))))
.PHONY: $(TIDY_GOALS) $(TYPE_GOALS)

format:
	$(Q)clang-format -i $(FILES)

check-format:
	$(Q)clang-format --dry-run --Werror $(FILES)

# The analyser's default budget of 225,000 nodes a function takes minutes on the larger ones.
tidy: $(TIDY_GOALS)
$(TIDY_GOALS): tidy/%:
	$(Q)clang-tidy --quiet $* -- $(SOURCE_FLAGS) $(TEST_FLAGS) -fno-caret-diagnostics \
	  -Xclang -analyzer-config -Xclang max-nodes=20000

check-types: $(TYPE_GOALS)
$(TYPE_GOALS): types/%:
	$(Q)gcc $(SOURCE_FLAGS) $(WARNINGS) -Werror -fsyntax-only $*
	$(Q)clang $(SOURCE_FLAGS) $(WARNINGS) -Werror -fsyntax-only $*

LAYERS = base io commit text format corpus input encode index verify trie lemma write build edit \
  slurm make check describe decode

check-layers: $(LIBRARY_OBJECTS) $(PROGRAM_OBJECTS)
	$(Q)tests/project/layers '$(LAYERS)' $^

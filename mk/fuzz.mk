# Fuzzing. Each tests/fuzz/NAME.c is a target for libFuzzer, and is also linked with a plain main(),
# through which `make check` replays its seeds and the inputs kept in testdata/fuzz/NAME.
#
#   make fuzz [FUZZ='NAME...'] [FUZZ_SECONDS=300]        needs clang
.PHONY: fuzz

FUZZ_NAMES = $(filter-out fuzz replay,$(basename $(notdir $(wildcard tests/fuzz/*.c))))
FUZZ = $(FUZZ_NAMES)
FUZZ_SECONDS = 300
FUZZ_FLAGS = -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
FUZZ_PARTS = $(BUILD)/tests/fuzz/%.o $(BUILD)/tests/fuzz/fuzz.o $(LIBRARY_OBJECTS)

$(FUZZ_NAMES:%=$(BUILD)/replay/%): $(BUILD)/replay/%: $(FUZZ_PARTS) $(BUILD)/tests/fuzz/replay.o
	$(SAY)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ $(LIBS) -o $@

TEST_HELPERS += $(FUZZ_NAMES:%=$(BUILD)/replay/%)

$(FUZZ_NAMES:%=$(BUILD)/fuzzers/%): $(BUILD)/fuzzers/%: $(FUZZ_PARTS)
	$(SAY)
	@mkdir -p $(@D)
	$(Q)$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

fuzz:
	$(Q)$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(FUZZ_FLAGS)' $(FUZZ:%=$(BUILD)/fuzz/fuzzers/%)
	$(Q)tests/fuzz/run $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ)

# The benchmark. tests/bench/run explains CWB_BIN, RELEASE_BIN, TOKENS and RUNS; ROWS=... chooses rows.
.PHONY: bench

BENCH_PROGRAMS = $(addprefix $(BUILD)/tests/bench/,zipf measure checksums)
TEST_HELPERS += $(BENCH_PROGRAMS)

$(BUILD)/tests/bench/zipf: $(BUILD)/tests/bench/words.o
$(BUILD)/tests/bench/checksums: $(LIBRARY_OBJECTS)
$(BENCH_PROGRAMS): %: %.o
	$(SAY)
	$(Q)$(LINK) $^ $(LIBS) -o $@

bench: programs $(BENCH_PROGRAMS)
	@tests/bench/run $(BUILD) $(ROWS)

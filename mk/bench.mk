# The benchmark. tests/bench/run explains CWB_BIN, TOKENS and RUNS; ROWS=... chooses rows.
.PHONY: bench

BENCH_PROGRAMS = $(addprefix $(BUILD)/tests/bench/,zipf measure)
TEST_HELPERS += $(BENCH_PROGRAMS)

$(BUILD)/tests/bench/zipf: $(BUILD)/tests/bench/words.o
$(BENCH_PROGRAMS): %: %.o
	$(SAY)
	$(Q)$(LINK) $^ $(LIBS) -o $@

bench: programs $(BENCH_PROGRAMS)
	@tests/bench/run $(BUILD) $(ROWS)

# The comparison with the real CWB in CWB_BIN, on COUNT random cases from number SEED on.
.PHONY: compare

SEED = 1
COUNT = 200
TEST_HELPERS += $(BUILD)/tests/compare/sample

$(BUILD)/tests/compare/sample: $(addprefix $(BUILD)/tests/,compare/sample.o support/random_vrt.o \
    support/random_plan.o)
	$(SAY)
	$(Q)$(LINK) $^ $(LIBS) -o $@

compare: programs $(BUILD)/tests/compare/sample
	@CWB_BIN='$(CWB_BIN)' tests/compare/run $(BUILD) $(SEED) $(COUNT)

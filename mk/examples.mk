# The examples, linked as a user's program is: with nothing but what the library exports.
.PHONY: examples

EXAMPLES = $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))
TEST_HELPERS += $(EXAMPLES)

examples: $(EXAMPLES)
$(EXAMPLES): %: %.o $(BUILD)/lib/libcwbc.a
	$(SAY)
	$(Q)$(LINK) $^ $(LIBS) -o $@

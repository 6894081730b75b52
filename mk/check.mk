# The tests.
.PHONY: check test test-programs criterion

TEST_FLAGS = -Itests $(shell $(PKG_CONFIG) --silence-errors --cflags criterion)

$(BUILD)/tests/%.o: tests/%.c $(CONFIG)
	$(SAY)
	@mkdir -p $(@D)
	$(Q)$(COMPILE) $(TEST_FLAGS) -Wall -Wextra -c $< -o $@

$(TEST_OBJECTS): | criterion
criterion:
	@$(PKG_CONFIG) --exists criterion || { echo "The tests need Criterion: install the package" \
	  "libcriterion-dev, or run 'make setup'" >&2; exit 1; }

$(BUILD)/tests/unit: $(TEST_OBJECTS) $(LIBRARY_OBJECTS)
	$(SAY)
	$(Q)$(LINK) $^ $(LIBS) $(shell $(PKG_CONFIG) --silence-errors --libs criterion) -o $@

# The second expansion sees what later files add to TEST_HELPERS.
.SECONDEXPANSION:
test-programs: programs $(BUILD)/tests/unit $$(TEST_HELPERS)

check test: all test-programs
	@tests/run $(BUILD) $(PARTS)

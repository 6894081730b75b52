# Which lines and branches of the library the tests reach.
.PHONY: coverage

COVERAGE = $(BUILD)/coverage
LEAST_COVERAGE = 90

# Tests that limit or break system calls would do so to the counters' files too, so they are told
# to treat this build as a sanitized one.
coverage:
	@$(MAKE) BUILD=$(COVERAGE) CC=gcc CFLAGS='-O0 --coverage -fprofile-update=atomic' test-programs
	@find $(COVERAGE) -name '*.gcda' -delete
	@SANITIZER=coverage tests/run $(COVERAGE) $(PARTS); passed=$$?; \
	  gcov --stdout --branch-counts --branch-probabilities $(LIBRARY_SOURCES:%.c=$(COVERAGE)/%.o) | \
	  awk -v least=$(LEAST_COVERAGE) -v gaps=$(COVERAGE)/gaps.txt -f tests/project/coverage.awk && \
	  exit $$passed

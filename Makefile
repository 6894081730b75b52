# Builds build/bin/cwbc with its cwb-* links. Further targets live in mk/.
BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
PACKAGES = glib-2.0 gio-2.0 zlib jansson libisal liblzma libzstd
FEATURES = -DHAVE_ISAL -DHAVE_BZIP2 -DHAVE_LZMA -DHAVE_ZSTD -DPACKAGE_VERSION='"1.0.0"'
PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
LIBS := $(shell pkg-config --libs $(PACKAGES)) -lbz2 -lm -pthread
COMPILE = $(CC) -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(FEATURES) -Isrc $(PACKAGE_CFLAGS) \
  -pthread -fPIC -fvisibility=hidden -MMD -MP $(CFLAGS)

LIBRARY_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/*/*.c))
PROGRAM_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard utils/*.c))
TEST_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/*/test_*.c tests/support/*.c))
LINKS = $(addprefix $(BUILD)/bin/cwb-,encode makeall huffcode compress-rdx make s-encode \
  align-encode describe-corpus decode lexdecode s-decode align-decode)

all: $(BUILD)/bin/cwbc $(LINKS)

$(BUILD)/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	@$(COMPILE) -Itests -Wall -Wextra -c $< -o $@

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@$(COMPILE) $(WARNINGS) -c $< -o $@

$(BUILD)/bin/cwbc: $(PROGRAM_OBJECTS) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $^ $(LIBS) -o $@

$(LINKS): | $(BUILD)/bin/cwbc
	@ln -sf cwbc $@

$(BUILD)/tests/unit: $(TEST_OBJECTS) $(LIBRARY_OBJECTS)
	@$(CC) $(CFLAGS) $^ $(LIBS) -lcriterion -o $@

-include $(wildcard mk/*.mk) $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d)
.PHONY: all

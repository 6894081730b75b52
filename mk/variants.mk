# The tests again, on builds with other flags.
.PHONY: check-asan check-tsan check-minimal

# $(call sanitized,FOLDER,SANITIZERS): builds the tests. clang, because gcc's UBSan ignores log_path.
sanitized = $(MAKE) BUILD=$(BUILD)/$1 CC=clang test-programs \
  CFLAGS='-O1 -g -fno-omit-frame-pointer -fsanitize=$2 -fno-sanitize-recover=all'

check-asan:
	+@$(call sanitized,asan,address$(COMMA)undefined)
	@tests/sanitized address tests/run $(BUILD)/asan $(PARTS)

check-tsan:
	+@$(call sanitized,tsan,thread) CPPFLAGS=-DTHREAD_SANITIZER
	@UNIT_FILTER='*@(propert|thread|parallel)*' tests/sanitized thread tests/run $(BUILD)/tsan unit

COMMA = ,
OPTIONAL_LIBRARIES = isal bzip2 lzma zstd

check-minimal:
	@$(MAKE) BUILD=$(BUILD)/minimal CONFIG=$(BUILD)/minimal/config.mk CC=clang CFLAGS=-O1 \
	  CONFIGURE_FLAGS='$(OPTIONAL_LIBRARIES:%=--without-%)' all
	@tests/cli/run $(BUILD)/minimal/bin tests/project/minimal.sh

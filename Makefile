# Builds build/bin/cwbc with its cwb-* links, and libcwbc in build/lib. docs/development.md lists
# the targets; most of them live in mk/TOPIC.mk, which may use:
#
#   $(BUILD)             where everything generated goes; one folder for each set of flags
#   $(COMPILE)           the compiler with all flags but $(WARNINGS); $(SOURCE_FLAGS) is the part
#                        that says how to read the sources
#   $(LINK) ... $(LIBS)  links a program
#   $(LIBRARY_SOURCES), $(LIBRARY_OBJECTS), $(PROGRAM_OBJECTS), $(TEST_OBJECTS)
#   $(BUILD)/X.o         is made from any X.c
#   programs             a target: cwbc and its links, without the libraries
#   TEST_HELPERS +=      files to build before `make check`
#   $(INSTALL_PACKAGES)  installs those of the Debian packages after it that are missing
#   $(Q), $(SAY)         start a recipe's line: hide it unless V=1; name the target on a terminal
#
# For a build with other flags: $(MAKE) BUILD=$(BUILD)/NAME CC=... CFLAGS=... TARGET
BUILD ?= build
CONFIG ?= config.mk
MAKEFLAGS += --no-print-directory --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: all programs libraries setup clean distclean in-turn

INSTALL_PACKAGES = mk/install-packages
LIBRARY_PACKAGES = libglib2.0-dev zlib1g-dev libjansson-dev libisal-dev libbz2-dev liblzma-dev \
  libzstd-dev
BUILD_PACKAGES = gcc libc6-dev binutils autoconf pkg-config $(LIBRARY_PACKAGES)
TEST_PACKAGES = libcriterion-dev bzip2 xz-utils zstd groff-base zsh strace acl

# These goals change what the others start from, and need no configuration themselves.
PREPARING = setup clean distclean

ifneq ($(and $(filter $(PREPARING),$(MAKECMDGOALS)),$(word 2,$(MAKECMDGOALS))),)

$(sort $(MAKECMDGOALS)): in-turn
	@:
in-turn:
	@for goal in $(MAKECMDGOALS); do \
	  $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(nproc)) $$goal || exit; \
	done
.PHONY: $(MAKECMDGOALS)

else ifneq ($(filter $(PREPARING),$(MAKECMDGOALS)),)

# New packages call for a new look at the libraries.
setup:
	@$(INSTALL_PACKAGES) --check $(BUILD_PACKAGES) $(TEST_PACKAGES) || \
	  { $(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(TEST_PACKAGES) && rm -f $(CONFIG); }

clean:
	rm -rf $(BUILD)

distclean: clean
	rm -rf $(CONFIG) $(addprefix $(dir $(CONFIG)),config.log config.status) autom4te.cache configure~

else

all: programs libraries

include $(CONFIG)

Q = $(if $(filter 1,$(V)),,@)
SAY = @$(if $(MAKE_TERMOUT),echo '  $@',:)

WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
  $(WERROR)
SOURCE_FLAGS = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(FEATURES) -Isrc $(PACKAGE_CFLAGS) \
  -pthread $(CPPFLAGS)
COMPILE = $(CC) $(SOURCE_FLAGS) -fPIC -fvisibility=hidden -MMD -MP $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

LIBRARY_SOURCES = $(sort $(wildcard src/*/*.c))
PROGRAM_SOURCES = $(sort $(wildcard utils/*.c))
TEST_SOURCES = $(sort $(wildcard tests/*/test_*.c tests/support/*.c))
LIBRARY_OBJECTS = $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o)
PROGRAM_OBJECTS = $(PROGRAM_SOURCES:%.c=$(BUILD)/%.o)
TEST_OBJECTS = $(TEST_SOURCES:%.c=$(BUILD)/%.o)

LINK_NAMES = $(addprefix cwb-,encode makeall huffcode compress-rdx make s-encode align-encode \
  describe-corpus decode lexdecode s-decode align-decode)
LINKS = $(LINK_NAMES:%=$(BUILD)/bin/%)
SONAME = libcwbc.so.$(firstword $(subst ., ,$(VERSION)))
SHARED_LIBRARY = libcwbc.so.$(VERSION)

programs: $(BUILD)/bin/cwbc $(LINKS)
libraries: $(BUILD)/lib/libcwbc.a $(BUILD)/lib/$(SHARED_LIBRARY)

# ---- Configuring ----

# A release tarball has a configure that serves without autoconf.
configure: configure.ac
	@if command -v autoconf >/dev/null; then autoconf --force; elif [ ! -x $@ ]; then \
	  echo "autoconf is missing: install the package autoconf, or run 'make setup'" >&2; exit 1; \
	fi

# Flags on make's command line are meant for one run, so configure must not keep them.
PASSING_FLAGS = $(foreach v,CFLAGS CPPFLAGS LDFLAGS,$(if $(filter command%,$(origin $v)),-u $v))

$(CONFIG): configure mk/config.in
	@mkdir -p $(@D)
	@cd $(@D) && if [ -x config.status ]; then \
	  env -u CC $(PASSING_FLAGS) ./config.status --quiet --recheck >/dev/null && \
	  ./config.status --quiet; \
	else \
	  env $(PASSING_FLAGS) '$(if $(filter .,$(@D)),.,$(CURDIR))/configure' --quiet $(CONFIGURE_FLAGS); \
	fi

# ---- Compiling and linking ----

$(BUILD)/%.o: %.c $(CONFIG)
	$(SAY)
	@mkdir -p $(@D)
	$(Q)$(COMPILE) $(WARNINGS) -c $< -o $@

$(BUILD)/bin/cwbc: $(PROGRAM_OBJECTS) $(LIBRARY_OBJECTS)
	$(SAY)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ $(LIBS) -o $@

$(LINKS): | $(BUILD)/bin/cwbc
	$(Q)ln -sf cwbc $@

$(BUILD)/lib/$(SHARED_LIBRARY): $(LIBRARY_OBJECTS)
	$(SAY)
	@mkdir -p $(@D)
	$(Q)$(LINK) -shared -Wl,-soname,$(SONAME) $^ $(LIBS) -o $@
	$(Q)ln -sf $(@F) $(@D)/$(SONAME) && ln -sf $(SONAME) $(@D)/libcwbc.so

# Under -flto, gcc's partial link must be told to give machine code, or objcopy can hide nothing.
PRELINK_FLAGS = -r -nostdlib $(shell flag=-flinker-output=nolto-rel; \
  $(CC) $$flag -fsyntax-only -x c /dev/null 2>/dev/null && echo $$flag)

# One object whose inner names are local, so that they cannot clash with a user's.
$(BUILD)/lib/libcwbc.a: $(LIBRARY_OBJECTS)
	$(SAY)
	@mkdir -p $(@D)
	$(Q)$(CC) $(filter -O% -flto% -m%,$(CFLAGS)) $(PRELINK_FLAGS) $^ -o $(BUILD)/cwbc.o
	$(Q)$(OBJCOPY) --localize-hidden $(BUILD)/cwbc.o
	$(Q)rm -f $@ && $(AR) rcs $@ $(BUILD)/cwbc.o

-include $(sort $(wildcard mk/*.mk))
-include $(wildcard $(addprefix $(BUILD)/,src/*/*.d utils/*.d tests/*/*.d examples/*.d))

endif

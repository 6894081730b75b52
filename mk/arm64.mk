# The tests on ARM64 under qemu-user, for the NEON kernels and an unsigned char. Needs Debian, whose
# archive has the libraries of both architectures.
.PHONY: check-arm64

ARM64 = $(BUILD)/arm64
SYSROOT = $(abspath $(ARM64)/sysroot)
SYSROOT_PACKAGES = libc6-dev libcriterion-dev $(LIBRARY_PACKAGES)

$(SYSROOT)/unpacked:
	mk/unpack-sysroot $(@D) arm64 $(SYSROOT_PACKAGES)
	@touch $@

check-arm64: export PKG_CONFIG_SYSROOT_DIR = $(SYSROOT)
check-arm64: export PKG_CONFIG_LIBDIR = $(SYSROOT)/usr/lib/aarch64-linux-gnu/pkgconfig
check-arm64: export QEMU_LD_PREFIX = $(SYSROOT)
check-arm64: $(SYSROOT)/unpacked
	@$(INSTALL_PACKAGES) gcc-aarch64-linux-gnu qemu-user
	@$(MAKE) BUILD=$(ARM64) CONFIG=$(ARM64)/config.mk programs $(ARM64)/tests/unit \
	  CPPFLAGS=-DEMULATOR='\"'$$(command -v qemu-aarch64)'\"' \
	  CONFIGURE_FLAGS="--host=aarch64-linux-gnu ac_tool_warned=yes \
	    CC='aarch64-linux-gnu-gcc --sysroot=$(SYSROOT)'"
	@for program in tests/unit bin/cwbc $(LINK_NAMES:%=bin/%); do \
	  printf '#!/bin/sh\nexec qemu-aarch64 %s "$$@"\n' "$(abspath $(ARM64))/$$program" | \
	    $(INSTALL) -D /dev/stdin $(ARM64)/emulated/$$program || exit; \
	done
	@tests/run $(ARM64)/emulated $(or $(PARTS),unit conformance)

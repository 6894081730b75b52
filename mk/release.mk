# Holds today's library and commands to what earlier releases promised.
.PHONY: check-release

# The released commits. Add each new one here.
RELEASES = e1fe0276bb074935cb5ef883025df0c166512b3c

# Each release gets a folder in $(BUILD)/release: source/ is its tree, built in source/build/, and
# relinked/ has its program again, linked against today's shared library.
RELEASE_GIT = git -c safe.directory='*'
RELEASE_LIBDIR = $(abspath $(BUILD)/lib)

check-release:
	+@status=0; for commit in $(RELEASES); do \
	  if $(RELEASE_GIT) cat-file -e "$$commit^{commit}" 2>/dev/null; then \
	    $(MAKE) check-release/$$commit || status=1; \
	  else \
	    echo "SKIP the comparison with release $$commit: the git history is not here"; \
	  fi; \
	done; exit $$status

.PHONY: $(RELEASES:%=check-release/%)
$(RELEASES:%=check-release/%): check-release/%: all $(BUILD)/release/%/relinked/cwbc
	@$(INSTALL_PACKAGES) jq
	@RELEASE=$(abspath $(BUILD)/release/$*) tests/cli/run $(BUILD)/bin tests/project/release.sh

# Without optimisation, because the release only has to read and write a few small corpora.
$(RELEASES:%=$(BUILD)/release/%/built): $(BUILD)/release/%/built:
	$(SAY)
	@rm -rf $(@D) && mkdir -p $(@D)/source
	$(Q)$(RELEASE_GIT) archive $* | tar -x -m -C $(@D)/source
	$(Q)$(MAKE) -C $(@D)/source all BUILD=build CONFIG=config.mk CC='$(CC)' CFLAGS=-O0 WERROR=
	@touch $@

# The objects of utils/ were compiled against the release's cwbc.h. The old kind of rpath comes
# before LD_LIBRARY_PATH, so that no installed libcwbc can stand in for today's.
$(BUILD)/release/%/relinked/cwbc: $(BUILD)/release/%/built $(BUILD)/lib/$(SHARED_LIBRARY)
	$(SAY)
	@mkdir -p $(@D) && cp -P $(<D)/source/build/bin/cwb-* $(@D)
	$(Q)$(LINK) $(<D)/source/build/utils/*.o $(BUILD)/lib/$(SHARED_LIBRARY) $(LIBS) \
	  -Wl,--disable-new-dtags,-rpath,$(RELEASE_LIBDIR) -o $@

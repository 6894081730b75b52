# The tarball and the Debian package; both go to $(BUILD).
.PHONY: dist distcheck deb check-package

SUMMARY = Builds and reads corpora for the IMS Open Corpus Workbench
TARBALL = $(BUILD)/cwbc-$(VERSION).tar.gz
DISTRIBUTED = $(wildcard README* AUTHORS LICENSE Makefile configure configure.ac .ci .clang-format \
  .clang-tidy docs examples man mk src testdata tests utils)

# With one date for all files, equal sources give equal tarballs, and configure is up to date.
SOURCE_DATE_EPOCH ?= $(shell git log -1 --format=%ct 2>/dev/null || stat -c %Y configure.ac)

dist: configure
	@mkdir -p $(BUILD)
	$(Q)tar --create --file $(TARBALL) --use-compress-program 'gzip -9n' --sort=name \
	  --owner=0 --group=0 --numeric-owner --mode=go=u-w --mtime=@$(SOURCE_DATE_EPOCH) \
	  --transform 's|^|cwbc-$(VERSION)/|S' $(DISTRIBUTED)
	@echo $(TARBALL)

distcheck: dist
	@tests/project/distcheck $(TARBALL) $(PARTS)

deb: all
	@$(INSTALL_PACKAGES) dpkg-dev
	@rm -rf $(BUILD)/deb
	@$(MAKE) install DESTDIR=$(BUILD)/deb/debian/cwbc prefix=/usr >/dev/null \
	  libdir=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH) \
	  zshcompletiondir=/usr/share/zsh/vendor-completions
	@SOURCE_DATE_EPOCH=$(SOURCE_DATE_EPOCH) mk/pack-deb $(BUILD)/deb $(VERSION) '$(SUMMARY)'

check-package: all
	@env -u MAKEFLAGS CONFIG=$(CONFIG) tests/cli/run $(BUILD)/bin tests/project/package.sh

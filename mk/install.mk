# Installing, under $(DESTDIR)$(prefix).
.PHONY: install uninstall

INSTALL = install
LDCONFIG = ldconfig
pkgconfigdir = $(libdir)/pkgconfig
bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
# Not on PATH, so that an installed CWB keeps its names until a user puts this folder first. man(1)
# then finds our pages for those names too, because it looks for man/ in each folder on PATH.
linkdir = $(libexecdir)/cwbc

MAN_SECTIONS = 1 3 5 7
MAN_PAGES = $(wildcard $(MAN_SECTIONS:%=man/*.%))
DOCUMENTS = $(wildcard README.md AUTHORS docs/* examples/*.c)
page_folder = $(mandir)/man$(subst .,,$(suffix $1))
page_of_link = $(subst cwb-,cwbc-,$(subst makeall,index,$1)).1

# The loader finds a new library in /usr/local/lib only through its cache.
UPDATE_LOADER = if [ -z '$(DESTDIR)' ] && [ "$$(id -u)" = 0 ]; then $(LDCONFIG) || :; fi

# $(call put,FILE,PATH[,MODE])
put = $(INSTALL) -D -m $(or $3,644) $1 '$(DESTDIR)$2'
# $(call link,TARGET,PATH): relative, so that the tree can be moved.
link = ln -sfr '$(DESTDIR)$1' '$(DESTDIR)$2'
# $(call from_prefix,PATH): as a .pc file spells it.
from_prefix = $$(echo '$1' | sed -e 's|^$(prefix)/|$${prefix}/|' -e 's/ /\\ /g')

define NEWLINE


endef

install: all
	$(Q)$(call put,$(BUILD)/bin/cwbc,$(bindir)/cwbc,755)
	$(Q)$(call put,src/cwbc.h,$(includedir)/cwbc.h)
	$(Q)$(call put,$(BUILD)/lib/libcwbc.a,$(libdir)/libcwbc.a)
	$(Q)$(call put,$(BUILD)/lib/$(SHARED_LIBRARY),$(libdir)/$(SHARED_LIBRARY))
	$(Q)ln -sf $(SHARED_LIBRARY) '$(DESTDIR)$(libdir)/$(SONAME)'
	$(Q)ln -sf $(SONAME) '$(DESTDIR)$(libdir)/libcwbc.so'
	$(Q)printf '%s\n' "prefix=$(call from_prefix,$(prefix))" "libdir=$(call from_prefix,$(libdir))" \
	  "includedir=$(call from_prefix,$(includedir))" '' 'Name: cwbc' 'Description: $(SUMMARY)' \
	  'Version: $(VERSION)' 'Requires: glib-2.0' 'Cflags: -I$${includedir}' \
	  'Libs: -L$${libdir} -lcwbc' 'Libs.private: $(strip $(LIBS))' | \
	  $(call put,/dev/stdin,$(pkgconfigdir)/cwbc.pc)
	$(Q)$(call put,utils/completions/cwbc.bash,$(bashcompletiondir)/cwbc)
	$(Q)$(call put,utils/completions/cwbc.zsh,$(zshcompletiondir)/_cwbc)
	$(foreach f,$(DOCUMENTS),$(Q)$(call put,$f,$(docdir)/$f)$(NEWLINE))
	$(foreach f,$(MAN_PAGES),$(Q)$(call put,$f,$(call page_folder,$f)/$(notdir $f))$(NEWLINE))
	$(Q)$(INSTALL) -d '$(DESTDIR)$(linkdir)/man/man1'
	$(foreach n,$(LINK_NAMES),$(Q)$(call link,$(bindir)/cwbc,$(linkdir)/$n) && \
	  $(call link,$(mandir)/man1/$(call page_of_link,$n),$(linkdir)/man/man1/$n.1)$(NEWLINE))
	$(Q)$(UPDATE_LOADER)
	@echo 'Installed $(DESTDIR)$(bindir)/cwbc. For the cwb-* names, put $(linkdir) first on PATH.'

uninstall:
	$(Q)rm -f '$(DESTDIR)$(bindir)/cwbc' '$(DESTDIR)$(includedir)/cwbc.h' \
	  $(foreach f,libcwbc.a libcwbc.so $(SONAME) $(SHARED_LIBRARY),'$(DESTDIR)$(libdir)/$f') \
	  '$(DESTDIR)$(pkgconfigdir)/cwbc.pc' '$(DESTDIR)$(bashcompletiondir)/cwbc' \
	  '$(DESTDIR)$(zshcompletiondir)/_cwbc' $(foreach f,$(DOCUMENTS),'$(DESTDIR)$(docdir)/$f') \
	  $(foreach f,$(MAN_PAGES),'$(DESTDIR)$(call page_folder,$f)/$(notdir $f)') \
	  $(foreach n,$(LINK_NAMES),'$(DESTDIR)$(linkdir)/$n' '$(DESTDIR)$(linkdir)/man/man1/$n.1')
	$(Q)for folder in '$(DESTDIR)$(linkdir)' '$(DESTDIR)$(docdir)'; do \
	  [ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; \
	done
	$(Q)$(UPDATE_LOADER)

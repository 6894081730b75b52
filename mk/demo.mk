# Builds the sample corpus, and shows it.
.PHONY: demo

DEMO = $(BUILD)/demo
demo: export CORPUS_REGISTRY = $(abspath $(DEMO)/registry)
demo: programs
	@rm -rf $(DEMO)
	@show() { printf '\n$$ cwbc %s\n' "$$*"; $(BUILD)/bin/cwbc "$$@"; }; \
	  printf '$$ export PATH=%s:$$PATH CORPUS_REGISTRY=%s\n' \
	    '$(abspath $(BUILD)/bin)' "$$CORPUS_REGISTRY" && \
	  show build testdata/demo/tales.vrt -d $(DEMO)/data && \
	  show describe tales && \
	  show decode -Cx -s 0 -e 8 tales -ALL && \
	  show prefix --list tales light

# The web page, which is one file, and the test that drives it.

WEB_PACKAGES := emscripten esbuild
WEB_TEST_PACKAGES := chromium fonts-dejavu-core netpbm node-typescript eslint mypy
WEB_SOURCES := $(wildcard examples/web/*.c)
WEB_EXPORTS = $(shell grep -oE 'stage_[a-z_]+' examples/web/stage.h | sed 's/^/_/' | paste -sd,)
# The page has the very library that `make lockstep` checks, so CI builds it only once.
WASM_BUILD := $(BUILD)/wasm
# Debian's node modules are here, where a node from elsewhere does not look.
DEBIAN_NODE := NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs

.PHONY: web web-lint web-test

everything: $(call objects,$(WEB_SOURCES))

web:
	@$(NEED) $(WEB_PACKAGES)
	@$(MAKE) $(SUBMAKE) $(WASM_BUILD)/index.html BUILD=$(WASM_BUILD) CC=emcc CFLAGS=-O3
	@mkdir -p $(BUILD)/web
	@cp $(WASM_BUILD)/index.html $(BUILD)/web/
	@echo "Open $(BUILD)/web/index.html in a browser."

web-lint:
	@$(NEED) $(WEB_TEST_PACKAGES)
	@$(DEBIAN_NODE) tsc --project examples/web
	@$(DEBIAN_NODE) eslint --format unix examples/web
	@mypy --strict --cache-dir $(BUILD)/mypy tests/web

web-test: web web-lint
	@python3 -B tests/web/run.py $(BUILD)

# The rest is for the build with emcc.

$(BUILD)/stage.js: $(call objects,$(WEB_SOURCES) $(GAME)) $(BUILD)/libthrong.a
	@echo "  LD  $@"
	@$(DEBIAN_NODE) $(LINK) $^ -o $@ --no-entry -sSINGLE_FILE -sENVIRONMENT=worker -sALLOW_MEMORY_GROWTH \
	    -sMODULARIZE -sEXPORT_NAME=loadLibrary -sDYNAMIC_EXECUTION=0 \
	    -sEXPORTED_FUNCTIONS=$(WEB_EXPORTS) -sEXPORTED_RUNTIME_METHODS=ccall,FS,UTF8ToString

$(BUILD)/%.bundle.js: $(wildcard examples/web/*.js examples/web/shaders/*)
	@esbuild examples/web/$*.js --bundle --loader:.glsl=text --log-level=warning --outfile=$@

$(BUILD)/index.html: examples/web/index.html examples/web/style.css $(BUILD)/stage.js \
                     $(BUILD)/worker.bundle.js $(BUILD)/page.bundle.js
	@sed -e '/INSERT style/r examples/web/style.css' -e '/INSERT worker/r $(BUILD)/stage.js' \
	    -e '/INSERT worker/r $(BUILD)/worker.bundle.js' -e '/INSERT page/r $(BUILD)/page.bundle.js' \
	    -e '/INSERT/d' $< >$@

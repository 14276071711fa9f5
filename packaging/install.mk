# The shared library, installing, and the source archive.

PREFIX ?= /usr/local
LIBDIR ?= lib
PACKAGE_TEST_PACKAGES := cmake g++ gcc-mingw-w64-x86-64-win32 git locales pkg-config

VERSION := $(shell sed -n 's/.*THRONG_VERSION "\(.*\)"/\1/p' include/throng/base.h)
# Definitions are passed by value and may grow, so each minor release has its own binary interface.
SONAME := libthrong.so.$(basename $(VERSION))
DESTINATION = $(DESTDIR)$(PREFIX)
ARCHIVED := .ci .clang-format .clang-tidy .gitignore CMakeLists.txt LICENSE Makefile README.md \
            $(ALL_MODULES) bench cli docs examples include packaging scripts tests

FILL_IN = sed -e 's|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
              -e 's|@OPENMP@|$(OPENMP)|; s|@UP_FROM_LIBDIR@|$(shell echo $(LIBDIR) | sed "s|[^/]*|..|g")|'
# pkg-config splits its flags as a shell does.
PRINT_PREFIX = printf 'prefix=%s\n' "$(PREFIX)" | sed "s/[ '\#]/\\\\&/g"

.PHONY: shared install install-shared dist package-test

shared: $(BUILD)/libthrong.so

$(BUILD)/libthrong.so: $(LIBRARY_OBJECTS) packaging/exports.map
	@echo "  LD  $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME),--version-script=packaging/exports.map,--no-undefined \
	    $(LIBRARY_OBJECTS) -lm -o $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

install: all
	install -D -m 644 -t "$(DESTINATION)/include/throng" include/throng/*.h
	install -D -m 644 -t "$(DESTINATION)/$(LIBDIR)" $(BUILD)/libthrong.a
	install -D -m 644 -t "$(DESTINATION)/share/doc/throng" LICENSE
	$(if $(COMMAND),install -D -t "$(DESTINATION)/bin" $(COMMAND))
	@mkdir -p $(BUILD)/package
	@for file in packaging/*.cmake.in; do $(FILL_IN) $$file >$(BUILD)/package/$$(basename $$file .in); done
	@{ $(PRINT_PREFIX) && $(FILL_IN) packaging/throng.pc.in; } >$(BUILD)/package/throng.pc
	install -D -m 644 -t "$(DESTINATION)/$(LIBDIR)/pkgconfig" $(BUILD)/package/throng.pc
	install -D -m 644 -t "$(DESTINATION)/$(LIBDIR)/cmake/throng" $(BUILD)/package/*.cmake

install-shared: install shared
	install -D -t "$(DESTINATION)/$(LIBDIR)" $(BUILD)/$(SONAME)
	ln -sf $(SONAME) "$(DESTINATION)/$(LIBDIR)/libthrong.so"

dist:
	@mkdir -p $(BUILD)
	tar --create --gzip --file $(BUILD)/throng-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
	    --transform 's|^|throng-$(VERSION)/|' $(ARCHIVED)

package-test: dist
	@$(NEED) $(PACKAGE_TEST_PACKAGES)
	@tests/package/run $(BUILD)/throng-$(VERSION).tar.gz

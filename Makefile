# make              the library and the command
# make install      into PREFIX; also `make shared` and `make dist`; see docs/install.md
# make run          the demo, on generated terrain or on MAP=FILE, with ARGS for its options
# make sandbox      the playable demo, likewise
# make web          the same game in a browser, as build/web/index.html
# make skirmish     a small RTS, with no window; ARGS is its units, seconds and picture
# make test         the tests; ROWS=all checks every row of the public scenarios
# make bench        the benchmark, beside other libraries; ARGS picks rows or a map
# make sanitize     the tests, with assertions, under AddressSanitizer and UBSan
# make lockstep     one scene on many builds and platforms, which must all agree
# make api-test     that the released API, options and scripts still hold
# make package-test the README's program, built from the source archive in every documented way
# make sandbox-test the sandbox, driven under Xvfb
# make web-test     the web page, linted and then driven in headless Chromium
# make fuzz         the parsers and the readers of saved state, for FUZZ_SECONDS each
# make fuzz-test    a short seeded run of the same on the parsers
# make lint         formatting, clang-tidy, and warnings as errors under gcc and clang
# make pictures     draws the manual's pictures again
# make format       rewrites the sources in the project's style
# All but the first two install the Debian packages that they need; `make packages` installs all.

BUILD ?= build
DATA ?= ../shared/data
CFLAGS ?= -O3 -g
STB ?= /usr/include/stb
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
WASM := $(filter wasm%,$(MACHINE))

ifeq ($(WASM),)
OPENMP ?= -fopenmp
else
AR := emar
TARGET_FLAGS := -msimd128 -mnontrapping-fptoint
endif

# These come after CFLAGS, to keep results the same everywhere: no fused multiply-add, no fast maths,
# and a bare square root. Nothing undoes all of -Ofast, which also lets threads race.
EXACT := -ffp-contract=off -fno-fast-math -fno-math-errno
override CFLAGS := $(patsubst -Ofast,-O3,$(CFLAGS))
REQUIRED := -std=c11 -I. -Iinclude -idirafter $(STB) $(TARGET_FLAGS)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
COMPILE = $(CC) $(REQUIRED) $(WARNINGS) $(OPENMP) $(CPPFLAGS) $(CFLAGS) $(EXACT) -MMD -MP
PEER_FLAGS := -std=c++14 -I. -Iinclude -Wall -Wextra -Wconversion
LINK = $(CC) $(OPENMP) $(filter-out -ffast-math -funsafe-math-optimizations,$(CFLAGS)) $(LDFLAGS)

ALL_MODULES := $(shell cat packaging/modules.txt)
MODULES := $(filter-out $(if $(filter no,$(IO)),io),$(ALL_MODULES))
COMMAND := $(if $(filter io,$(MODULES)),$(BUILD)/throng)
SOURCES := $(wildcard $(MODULES:=/*.c))
KERNELS := $(filter %_kernel.c,$(SOURCES))
PEERS := $(wildcard bench/peer_*.c bench/peer_*.cpp)
SCENES := $(wildcard examples/scenes/*.c)
SKIRMISH := $(filter-out %/main.c,$(wildcard examples/skirmish/*.c))
GAME := $(wildcard examples/game/*.c) $(SCENES) $(SKIRMISH)
PROGRAM_SOURCES := $(filter-out $(PEERS) bench/no_peers.c,$(wildcard cli/*.c bench/*.c)) $(SCENES) \
                   $(SKIRMISH)
TEST_SOURCES := $(wildcard tests/*.c) $(SCENES) $(SKIRMISH)
CODE := $(wildcard include/throng/*.h bench/*.cpp \
                   $(addsuffix /*.[ch],$(MODULES) cli bench tests tests/lockstep \
                                       tests/fuzz tests/released examples examples/sandbox \
                                       examples/game examples/scenes examples/skirmish examples/web))

# Each kernel is compiled once more for every instruction set that the target may have.
VECTOR_SETS := $(if $(filter x86_64%,$(MACHINE)),sse2 avx2) \
               $(if $(filter aarch64% arm64%,$(MACHINE)),neon) \
               $(if $(WASM),simd128)

objects = $(patsubst %,$(BUILD)/objects/%.o,$(basename $(1)))
LIBRARY_OBJECTS := $(call objects,$(SOURCES)) \
                   $(foreach set,$(VECTOR_SETS),$(KERNELS:%.c=$(BUILD)/objects/%.$(set).o))

NEED := scripts/need-packages gcc libc6-dev libstb-dev libtiff-dev libtinyexr-dev
TEST_PACKAGES := check pkg-config
BENCH_PACKAGES := libtcod-dev librecast-dev g++
LINT_PACKAGES := clang clang-format clang-tidy libomp-dev
LOCKSTEP_PACKAGES := clang libomp-dev libclang-rt-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross \
                     qemu-user gcc-mingw-w64-x86-64-win32 wine wine64 \
                     cmake clang-tools lld llvm libwine-dev emscripten nodejs
SUBMAKE := --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc 2>/dev/null || echo 2))

.PHONY: all run skirmish test api-test bench sanitize lockstep lint packages pictures format clean everything tidy
.DELETE_ON_ERROR:

all: $(BUILD)/libthrong.a $(COMMAND)

run:
	@$(NEED)
	@$(MAKE) $(SUBMAKE) all
	$(BUILD)/throng demo $(MAP) $(ARGS) --out $(BUILD)/pictures

skirmish:
	@$(NEED)
	@$(MAKE) $(SUBMAKE) $(BUILD)/throng-skirmish
	$(BUILD)/throng-skirmish $(or $(ARGS),500 60 $(BUILD)/skirmish.png)

test:
	@$(NEED) $(TEST_PACKAGES)
	@$(MAKE) $(SUBMAKE) all $(BUILD)/throng-tests
	THRONG_COMMAND=$(BUILD)/throng THRONG_DATA=$(DATA) THRONG_ROWS=$(ROWS) $(BUILD)/throng-tests

api-test:
	@$(NEED) clang
	@$(MAKE) $(SUBMAKE) all
	@tests/released/run $(BUILD)

bench:
	@$(NEED) $(BENCH_PACKAGES)
	@$(MAKE) $(SUBMAKE) all $(BUILD)/throng-bench
	$(BUILD)/throng-bench bench --data $(DATA) --out $(BUILD)/bench.jsonl $(ARGS)

sanitize:
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize CFLAGS="-O2 -g -DTG_ASSERTIONS \
	    -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"

lockstep:
	@$(NEED) $(LOCKSTEP_PACKAGES)
	@scripts/lockstep-matrix $(BUILD)

lint:
	@$(NEED) $(TEST_PACKAGES) $(BENCH_PACKAGES) $(SANDBOX_PACKAGES) $(LINT_PACKAGES)
	@clang-format --dry-run --Werror $(CODE)
	@$(MAKE) $(SUBMAKE) everything BUILD=$(BUILD)/gcc CC=gcc CFLAGS="-O2 -Werror"
	@$(MAKE) $(SUBMAKE) everything BUILD=$(BUILD)/clang CC=clang CFLAGS="-O0 -Werror"
	@$(MAKE) $(SUBMAKE) --keep-going tidy

packages:
	@$(NEED) $(sort $(foreach use,TEST BENCH LINT LOCKSTEP PACKAGE_TEST SANDBOX SANDBOX_TEST WEB WEB_TEST FUZZ,$($(use)_PACKAGES)))

pictures:
	@$(NEED) fonts-dejavu-core gifsicle imagemagick
	@$(MAKE) $(SUBMAKE) all
	scripts/pictures $(BUILD)/throng docs/pictures

format:
	@scripts/need-packages clang-format
	@clang-format -i $(CODE)

clean:
	rm -rf $(BUILD)

everything: all $(call objects,$(wildcard examples/*.c)) $(BUILD)/throng-lockstep $(BUILD)/throng-tests $(BUILD)/throng-bench \
            $(BUILD)/throng-skirmish

tidy: $(addprefix tidy/,$(filter %.c %.cpp,$(CODE)))

tidy/%.cpp:
	@clang-tidy --quiet $*.cpp -- $(PEER_FLAGS) -fno-caret-diagnostics

# The analyzer's usual budget for each function would take most of CI's time.
tidy/%.c:
	@clang-tidy --quiet $*.c -- $(REQUIRED) $(OPENMP) -fno-caret-diagnostics \
	    -Xclang -analyzer-config -Xclang max-nodes=50000 \
	    $(if $(and $(filter %_kernel,$*),$(filter avx2,$(VECTOR_SETS))),-DTG_LANES_AVX2 -mavx2)

# So that the library can go into a shared one, a game's or its own, with no loss of inlining.
ifeq ($(findstring mingw,$(MACHINE))$(WASM),)
$(LIBRARY_OBJECTS): COMPILE += -fPIC -fno-semantic-interposition
endif

$(BUILD)/libthrong.a: $(LIBRARY_OBJECTS)
	@echo "  AR  $@"
	@rm -f $@
	@$(AR) qcs $@ $^

define link
	@echo "  LD  $@"
	@$(LINK) $^ $(1) -lm $(LDLIBS) -o $@
endef

$(BUILD)/throng: $(call objects,$(PROGRAM_SOURCES) bench/no_peers.c) $(BUILD)/libthrong.a
	$(call link,)

$(BUILD)/throng-bench: $(call objects,$(PROGRAM_SOURCES) $(PEERS)) $(BUILD)/libthrong.a
	$(call link,-ltcod -lRecast -lDetour -lDetourCrowd -lstdc++)

$(BUILD)/throng-tests: $(call objects,$(TEST_SOURCES)) $(BUILD)/libthrong.a
	$(call link,$$(pkg-config --libs check))

$(BUILD)/throng-skirmish: $(call objects,$(SKIRMISH) examples/skirmish/main.c) $(BUILD)/libthrong.a
	$(call link,)

$(BUILD)/throng-lockstep: $(call objects,$(wildcard tests/lockstep/*.c) tests/busy.c) $(BUILD)/libthrong.a
	$(call link,$(if $(WASM),,-pthread))

define compile
	@echo "  CC  $< $(1)"
	@mkdir -p $(@D)
	@$(COMPILE) $(1) -c $< -o $@
endef

$(BUILD)/objects/%.o: %.c Makefile
	$(call compile,)
$(BUILD)/objects/%.sse2.o: %.c Makefile
	$(call compile,-DTG_LANES_SSE2)
$(BUILD)/objects/%.avx2.o: %.c Makefile
	$(call compile,-DTG_LANES_AVX2 -mavx2)
$(BUILD)/objects/%.neon.o: %.c Makefile
	$(call compile,-DTG_LANES_NEON)
$(BUILD)/objects/%.simd128.o: %.c Makefile
	$(call compile,-DTG_LANES_SIMD128)
$(BUILD)/objects/%.o: %.cpp Makefile
	@echo "  CXX $<"
	@mkdir -p $(@D)
	@$(CXX) $(PEER_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

# stb's JPEG writer, which only the tests use, shifts bits out of a signed integer.
$(BUILD)/objects/tests/maps.o: COMPILE += -fno-sanitize=shift

include packaging/decoders.mk packaging/install.mk
include examples/sandbox/sandbox.mk examples/web/web.mk tests/fuzz/fuzz.mk
-include $(wildcard $(BUILD)/objects/*/*.d $(BUILD)/objects/*/*/*.d)

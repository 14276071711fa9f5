# libFuzzer on the parsers and the readers of saved state. FUZZ_TARGETS picks some.

FUZZ_PACKAGES := clang libclang-rt-dev
FUZZ_SECONDS ?= 120
FUZZED_PARSERS := map netpbm raw asc csv chunks tiff obj scenario script
FUZZ_TARGETS ?= $(FUZZED_PARSERS) world navmesh
FUZZ_BUILD := BUILD=$(BUILD)/fuzz CC=clang OPENMP= CFLAGS="-O1 -g -fno-sanitize-recover=all \
    -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow"

.PHONY: fuzz fuzz-test

fuzz:
	@$(NEED) $(FUZZ_PACKAGES)
	@$(MAKE) $(SUBMAKE) $(BUILD)/fuzz/throng-fuzz $(FUZZ_BUILD)
	@tests/fuzz/run $(BUILD)/fuzz/throng-fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

# To be quick, this instruments only the parsers, and takes the rest from the usual library.
fuzz-test:
	@$(NEED) $(FUZZ_PACKAGES)
	@$(MAKE) $(SUBMAKE) all
	@$(MAKE) $(SUBMAKE) $(BUILD)/fuzz/throng-fuzz-parsers $(FUZZ_BUILD) USUAL_LIBRARY=$(BUILD)/libthrong.a
	@tests/fuzz/run $(BUILD)/fuzz/throng-fuzz-parsers seeded $(FUZZED_PARSERS)

FUZZED_COMMAND := $(wildcard cli/sim*.c) cli/film.c cli/map.c cli/model.c cli/options.c cli/report.c cli/system.c cli/terrain.c cli/world.c

FUZZ_OBJECTS := $(call objects,$(wildcard tests/fuzz/*.c) $(FUZZED_COMMAND))
PARSER_SOURCES := $(filter-out io/draw% io/gif.c io/image.c io/stb.c,$(wildcard io/*.c))

$(BUILD)/throng-fuzz: $(FUZZ_OBJECTS) $(BUILD)/libthrong.a
	$(call link,-fsanitize=fuzzer)

$(BUILD)/throng-fuzz-parsers: $(FUZZ_OBJECTS) $(call objects,$(PARSER_SOURCES)) $(USUAL_LIBRARY)
	$(call link,-fsanitize=fuzzer -lgomp)

# Coverage of the arithmetic in kernels guides nothing, and would make them very slow.
ifneq ($(findstring fuzzer,$(CFLAGS)),)
$(BUILD)/objects/%.sse2.o $(BUILD)/objects/%.avx2.o $(BUILD)/objects/%.neon.o $(BUILD)/objects/base/stream.o: \
    COMPILE += -fno-sanitize=fuzzer-no-link
endif

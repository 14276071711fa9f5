# libFuzzer on the parsers and the readers of saved state. FUZZ_TARGETS picks some.

FUZZ_PACKAGES := clang libclang-rt-dev
FUZZ_SECONDS ?= 3
FUZZ_TARGETS ?= map pgm raw obj scenario script world navmesh

.PHONY: fuzz

fuzz:
	@$(NEED) $(FUZZ_PACKAGES)
	@$(MAKE) $(SUBMAKE) $(BUILD)/fuzz/throng-fuzz BUILD=$(BUILD)/fuzz CC=clang OPENMP= CFLAGS="-O1 -g \
	    -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow -fno-sanitize-recover=all"
	@tests/fuzz/run $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

FUZZED_COMMAND := $(wildcard cli/sim*.c) cli/film.c cli/map.c cli/model.c cli/options.c cli/report.c cli/system.c cli/terrain.c cli/world.c

$(BUILD)/throng-fuzz: $(call objects,$(wildcard tests/fuzz/*.c) $(FUZZED_COMMAND)) $(BUILD)/libthrong.a
	$(call link,-fsanitize=fuzzer)

# Coverage of the arithmetic in kernels guides nothing, and would make them very slow.
ifneq ($(findstring fuzzer,$(CFLAGS)),)
$(BUILD)/objects/%.sse2.o $(BUILD)/objects/%.avx2.o $(BUILD)/objects/%.neon.o $(BUILD)/objects/base/stream.o: \
    COMPILE += -fno-sanitize=fuzzer-no-link
endif

# TIFF and EXR name the shared libraries of libtiff and tinyexr, or are "no" to leave them out. They
# are loaded when a file needs them, so a program that links Throng need not link them.

find_decoder = $(shell scripts/find-decoder $(1) $(CC) $(CPPFLAGS) $(filter -I% -m%,$(CFLAGS)) \
                                            $(filter -L% -static,$(LDFLAGS)) 2>/dev/null)
ifeq ($(origin TIFF),undefined)
TIFF := $(call find_decoder,tiff tiffio.h TIFFClientOpenExt)
endif
ifeq ($(origin EXR),undefined)
EXR := $(call find_decoder,tinyexr tinyexr.h LoadEXRImageFromMemory)
endif

decoder_flags = $(if $(filter-out no,$($(1))),-DTG_WITH_$(1) '-DTG_$(1)_LIBRARY="$($(1))"')
DECODER_FLAGS := $(call decoder_flags,TIFF) $(call decoder_flags,EXR)
DECODER_SOURCES := io/decoder.c io/tiff.c io/tiff_pixels.c io/exr.c tests/test_decoders.c

$(call objects,$(DECODER_SOURCES)): COMPILE += $(DECODER_FLAGS)
$(addprefix tidy/,$(DECODER_SOURCES)): REQUIRED += $(DECODER_FLAGS)

# The stamp's name holds the choice, so installing a library or leaving one out rebuilds its users.
DECODER_STAMP := $(BUILD)/decoders-$(subst /,_,$(TIFF)-$(EXR))
$(call objects,$(DECODER_SOURCES)): $(DECODER_STAMP)
$(DECODER_STAMP):
	@mkdir -p $(@D)
	@rm -f $(BUILD)/decoders-*
	@touch $@

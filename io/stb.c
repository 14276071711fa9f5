#include "io/stb.h"

#include <stdlib.h>
#include <string.h>

TG_ALLOW_UNUSED_FUNCTIONS /* stb declares more than is built here */

#define STB_IMAGE_STATIC
#define STB_IMAGE_WRITE_STATIC
#define STBI_NO_STDIO
#define STBI_WRITE_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STBI_ONLY_BMP
#define STBI_ONLY_TGA
#define STBI_ASSERT(condition) ((void)0) /* the library never aborts */
#define STBIW_ASSERT(condition) ((void)0)
#ifndef __clang_analyzer__ /* stb's code is not ours to lint */
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#else
unsigned char *stbi_zlib_compress(unsigned char *data, int size, int *packed_size, int quality);
#endif
#if __has_include(<stb_image.h>)
#include <stb_image.h>
#include <stb_image_write.h>
#elif __has_include(<stb/stb_image.h>)
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#else
#error "stb is missing: run `make run`, or install libstb-dev"
#endif

/* stb takes zeros for whatever a cut-off BMP, TGA or JPEG lacks, so reads past the end are caught
 * here. Only the reads that fill its own buffer, which is the first that it passes, may
 * come short. */
typedef struct stream {
    tg_bytes bytes;
    size_t at;
    const char *buffer;
    bool overran;
} stream;

static int read_stream(void *user, char *data, int size) {
    stream *input = user;
    input->buffer = input->buffer != NULL ? input->buffer : data;
    const size_t left = input->bytes.size - input->at;
    const size_t count = (size_t)size < left ? (size_t)size : left;
    input->overran |= count < (size_t)size && (count == 0 || data != input->buffer);
    memcpy(data, input->bytes.data + input->at, count);
    input->at += count;
    return (int)count;
}

static void skip_stream(void *user, int count) {
    stream *input = user;
    const size_t left = input->bytes.size - input->at;
    input->at += (size_t)count < left ? (size_t)count : left;
}

static int stream_ended(void *user) {
    const stream *input = user;
    return input->at == input->bytes.size;
}

static const char *failure(void) {
    const char *reason = stbi_failure_reason();
    return reason != NULL && reason[0] != '\0' ? reason : "damaged";
}

const char *tg_stb_measure(tg_bytes bytes, tg_picture *picture) {
    if (stbi_info_from_memory(bytes.data, (int)bytes.size, &picture->width, &picture->height,
                              &picture->channels) == 0) {
        return "its header is damaged, or it is too large";
    }
    picture->height = abs(picture->height); /* negative for a BMP stored top row first */
    picture->sixteen_bit = stbi_is_16_bit_from_memory(bytes.data, (int)bytes.size) != 0;
    return NULL;
}

const char *tg_stb_decode(tg_bytes bytes, tg_picture *picture, void **pixels) {
    const stbi_io_callbacks callbacks = {read_stream, skip_stream, stream_ended};
    stream input = {.bytes = bytes};
    int *width = &picture->width;
    int *height = &picture->height;
    int stored = 0;
    if (picture->sixteen_bit) {
        *pixels = stbi_load_16_from_callbacks(&callbacks, &input, width, height, &stored,
                                              picture->channels);
    } else {
        *pixels =
            stbi_load_from_callbacks(&callbacks, &input, width, height, &stored, picture->channels);
    }
    if (input.overran) {
        return "the file is cut short";
    }
    return *pixels == NULL ? failure() : NULL;
}

bool tg_stb_expand(tg_bytes packed, tg_bytes *room) {
    const int size = stbi_zlib_decode_buffer((char *)room->data, (int)room->size,
                                             (const char *)packed.data, (int)packed.size);
    room->size = size > 0 ? (size_t)size : 0;
    return size >= 0;
}

tg_bytes tg_stb_compress(tg_bytes bytes) {
    int size = 0;
    uint8_t *data = stbi_zlib_compress(bytes.data, (int)bytes.size, &size, 5);
    return (tg_bytes){data, (size_t)size};
}

/* From an image's pixels to samples. */
#include "io/readers.h"
#include "io/stb.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

static bool begins_with(tg_bytes bytes, const char *magic) {
    return bytes.size >= strlen(magic) && memcmp(bytes.data, magic, strlen(magic)) == 0;
}

const char *tg_image_format(const char *path, tg_bytes bytes) {
    if (begins_with(bytes, "\x89PNG")) {
        return "png";
    }
    if (begins_with(bytes, "\xff\xd8\xff")) {
        return "jpeg";
    }
    if (begins_with(bytes, "BM")) {
        return "bmp";
    }
    return tg_path_ends_with(path, ".tga") ? "tga" : NULL; /* it has no signature */
}

static inline int32_t channel_at(const tg_picture *picture, const void *pixels, ptrdiff_t index) {
    return picture->sixteen_bit ? ((const uint16_t *)pixels)[index]
                                : ((const uint8_t *)pixels)[index];
}

static throng_status read_colours(const tg_source *source, const tg_picture *picture,
                                  const void *pixels, throng_encoding encoding,
                                  tg_samples *samples) {
    /* Grey saved as colour is often off by a level or two, and more after JPEG. */
    const int32_t tint =
        (strcmp(samples->format, "jpeg") == 0 ? 8 : 2) * (picture->sixteen_bit ? 257 : 1);
    for (ptrdiff_t index = 0; index < (ptrdiff_t)samples->width * samples->height; index++) {
        const int32_t red = channel_at(picture, pixels, 3 * index);
        const int32_t green = channel_at(picture, pixels, 3 * index + 1);
        const int32_t blue = channel_at(picture, pixels, 3 * index + 2);
        const int32_t spread = tg_max(red, tg_max(green, blue)) - tg_min(red, tg_min(green, blue));
        if (encoding == THRONG_ENCODING_AUTO && spread > tint) {
            samples->is_coloured = true;
            return TG_BAD_FORMAT(source,
                                 "pixel %d,%d is not grey; give --encoding terrain-rgb, "
                                 "terrarium or packed24, or grey for its brightness",
                                 (int)(index % samples->width), (int)(index / samples->width));
        }
        const int32_t brightness = (299 * red + 587 * green + 114 * blue + 500) / 1000;
        samples->values[index] =
            (float)(encoding <= THRONG_ENCODING_GREY ? brightness : red << 16 | green << 8 | blue);
    }
    return THRONG_OK;
}

static throng_status read_pixels(const tg_source *source, const tg_picture *picture,
                                 const void *pixels, throng_encoding encoding,
                                 tg_samples *samples) {
    const bool packed = encoding > THRONG_ENCODING_GREY;
    if (packed && (picture->channels != 3 || picture->sixteen_bit)) {
        return TG_BAD_FORMAT(source, "this --encoding needs a colour image of 8 bits a channel");
    }
    samples->width = picture->width;
    samples->height = picture->height;
    samples->bits = packed ? 24 : 8 << picture->sixteen_bit;
    samples->largest = (float)((1 << samples->bits) - 1);
    samples->step = 1;
    TG_TRY(tg_samples_allocate(source, samples));
    if (picture->channels == 3) {
        return read_colours(source, picture, pixels, encoding, samples);
    }
    for (int32_t index = 0; index < samples->width * samples->height; index++) {
        samples->values[index] = (float)channel_at(picture, pixels, index);
    }
    return THRONG_OK;
}

throng_status tg_read_image(const tg_source *source, tg_bytes bytes, throng_encoding encoding,
                            tg_samples *samples) {
    samples->format = tg_image_format(source->path, bytes);
    tg_picture picture = {0};
    void *pixels = NULL;
    const char *problem = tg_stb_measure(bytes, &picture);
    if (problem == NULL) {
        TG_TRY(tg_check_map_size(source, picture.width, picture.height));
        problem = tg_stb_decode(bytes, &picture, &pixels);
    }
    const throng_status status =
        problem != NULL ? TG_BAD_FORMAT(source, "cannot read this %s: %s", samples->format, problem)
                        : read_pixels(source, &picture, pixels, encoding, samples);
    free(pixels);
    return status;
}

/* PNG, JPEG, BMP and TGA: stb_image decodes them, and this sees to what it passes over. */
#include "io/exif.h"
#include "io/png.h"
#include "io/readers.h"
#include "io/stb.h"

#include <stdlib.h>
#include <string.h>

const char *tg_image_format(const char *path, tg_bytes bytes) {
    if (TG_BEGINS_WITH(bytes, "\x89PNG")) {
        return "png";
    }
    if (TG_BEGINS_WITH(bytes, "\xff\xd8\xff")) {
        return "jpeg";
    }
    if (TG_BEGINS_WITH(bytes, "BM")) {
        return "bmp";
    }
    return tg_path_ends_with(path, ".tga") ? "tga" : NULL; /* it has no signature */
}

static bool is_format(const tg_reading *reading, const char *format) {
    return strcmp(reading->raster.format, format) == 0;
}

/* Turning it would move the cells of a map that is already in use. */
static void note_orientation(const tg_reading *reading, int32_t orientation) {
    static const char *const turns[] = {"mirrored left to right",
                                        "rotated by 180 degrees",
                                        "mirrored top to bottom",
                                        "mirrored and rotated",
                                        "rotated by 90 degrees clockwise",
                                        "mirrored and rotated",
                                        "rotated by 90 degrees anticlockwise"};
    if (orientation > 1) {
        tg_note(reading,
                "its orientation tag has viewers show it %s, but it is read as stored; to apply "
                "the rotation, use `convert FILE -auto-orient map.png` from ImageMagick",
                turns[orientation - 2]);
    }
}

static bool is_run_length_bmp(tg_bytes bytes) {
    /* The oldest header, of 12 bytes, has no field for the compression. */
    const bool has_field = bytes.size >= 34 && tg_word_at(bytes.data + 14, 4, false) >= 40;
    const uint32_t compression = has_field ? tg_word_at(bytes.data + 30, 4, false) : 0;
    return compression == 1 || compression == 2;
}

static throng_status measure(tg_reading *reading, tg_picture *picture) {
    const tg_bytes bytes = reading->bytes;
    if (is_format(reading, "bmp") && is_run_length_bmp(bytes)) {
        return TG_BAD_FORMAT(
            &reading->source,
            "this is a run-length (RLE) BMP, which is not read; save it without "
            "compression or as a PNG, as with `convert FILE map.png` from ImageMagick");
    }
    const char *problem = tg_stb_measure(bytes, picture);
    if (problem == NULL) {
        return tg_take_size(reading, picture->width, picture->height);
    }
    /* stb will not measure a PNG that is too large for it. */
    if (is_format(reading, "png") && bytes.size >= 24 && memcmp(bytes.data + 12, "IHDR", 4) == 0) {
        TG_TRY(tg_take_size(reading, tg_word_at(bytes.data + 16, 4, true),
                            tg_word_at(bytes.data + 20, 4, true)));
    }
    /* A JPEG's size may follow any amount of metadata. */
    if (reading->file != NULL && is_format(reading, "jpeg")) {
        return TG_MEASURED;
    }
    return TG_BAD_FORMAT(&reading->source, "cannot read this %s: %s", reading->raster.format,
                         problem);
}

static throng_status measure_png(tg_reading *reading, tg_picture *picture) {
    tg_png_facts facts;
    throng_status status = tg_png_check_chunks(&reading->source, reading->bytes, &facts);
    status = status == THRONG_OK ? measure(reading, picture) : status;
    /* Apple's variant has no checksum of its pixels. */
    if (status == THRONG_OK && !facts.is_apple) {
        /* Room for the rows, for their filters however they are interlaced, and for padding. */
        const size_t row = (size_t)picture->width * (size_t)picture->channels
                           << picture->sixteen_bit;
        status = tg_png_check_pixels(&reading->source, facts.stream,
                                     (row + 8) * (size_t)picture->height + 65536);
    }
    free(facts.stream.data);
    picture->channels += facts.has_transparent_colour && picture->channels % 2 == 1;
    note_orientation(reading, facts.orientation);
    return status;
}

throng_status tg_read_image(tg_reading *reading) {
    const tg_bytes bytes = reading->bytes;
    tg_raster *raster = &reading->raster;
    raster->format = tg_image_format(reading->source.path, bytes);
    tg_picture picture = {0};
    TG_TRY(is_format(reading, "png") && reading->file == NULL ? measure_png(reading, &picture)
                                                              : measure(reading, &picture));
    const char *problem = tg_stb_decode(bytes, &picture, &raster->pixels);
    if (problem == NULL && (picture.width != raster->width || picture.height != raster->height)) {
        problem = "it gives two sizes";
    }
    if (problem != NULL) {
        return TG_BAD_FORMAT(&reading->source, "cannot read this %s: %s", raster->format, problem);
    }
    raster->channels = picture.channels;
    raster->storage = picture.sixteen_bit ? TG_STORAGE_SHORT : TG_STORAGE_BYTE;
    raster->bits = picture.sixteen_bit ? 16 : 8;
    raster->largest = picture.sixteen_bit ? UINT16_MAX : UINT8_MAX;
    raster->is_whole = raster->is_picture = true;
    raster->is_lossy = is_format(reading, "jpeg");
    if (is_format(reading, "jpeg")) {
        note_orientation(reading, tg_jpeg_orientation(bytes));
    } else if (is_format(reading, "tga") && bytes.size > 17 && (bytes.data[17] & 0x10) != 0) {
        note_orientation(reading, 2); /* its rows run from the right */
    }
    return THRONG_OK;
}

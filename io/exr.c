/* OpenEXR images, through tinyexr. */
#include "io/decoder.h"
#include "io/readers.h"

#ifndef TG_WITH_EXR

throng_status tg_read_exr(tg_reading *reading) {
    return TG_FAIL(
        &reading->source, THRONG_UNSUPPORTED,
        "this is an EXR, and Throng was built without tinyexr; install libtinyexr-dev "
        "and build it again (in CMake, with THRONG_EXR), or save the file as a 16-bit PNG");
}

#else

#include "io/text.h"

#include <string.h>
#include <tinyexr.h>

#define FUNCTIONS(X)                                                                               \
    X(int, ParseEXRVersionFromMemory, (EXRVersion *, const unsigned char *, size_t))               \
    X(int, ParseEXRHeaderFromMemory,                                                               \
      (EXRHeader *, const EXRVersion *, const unsigned char *, size_t, const char **))             \
    X(int, LoadEXRImageFromMemory,                                                                 \
      (EXRImage *, const EXRHeader *, const unsigned char *, size_t, const char **))               \
    X(int, FreeEXRHeader, (EXRHeader *))                                                           \
    X(int, FreeEXRImage, (EXRImage *))                                                             \
    X(void, FreeEXRErrorMessage, (const char *))

typedef struct exr_file {
    FUNCTIONS(TG_DECLARE_IMPORT)
    EXRHeader header;
    EXRImage image;
    const char *problem;
    int sources[4]; /* the file's channel for each of the raster's */
} exr_file;

/* Without the name of its layer. */
static int find_channel(const EXRHeader *header, const char *wanted) {
    int found = -1;
    for (int index = 0; index < header->num_channels; index++) {
        const char *name = header->channels[index].name;
        const char *dot = strrchr(name, '.');
        if (tg_word_is(dot != NULL ? dot + 1 : name, wanted) && (found < 0 || dot == NULL)) {
            found = index;
        }
    }
    return found;
}

static throng_status choose_channels(tg_reading *reading, exr_file *file) {
    static const char *const names[] = {"height", "r", "y", "z", "v"};
    const EXRHeader *header = &file->header;
    int first = header->num_channels == 1 ? 0 : -1;
    for (size_t index = 0; first < 0 && index < sizeof names / sizeof names[0]; index++) {
        first = find_channel(header, names[index]);
    }
    if (first < 0) {
        return TG_BAD_FORMAT(
            &reading->source,
            "none of its channels is named height, R, Y, Z or V; save the heights alone");
    }
    const int green = find_channel(header, "g");
    const int blue = find_channel(header, "b");
    const int alpha = find_channel(header, "a");
    int32_t count = 0;
    file->sources[count++] = first;
    if (first == find_channel(header, "r") && green >= 0 && blue >= 0) {
        file->sources[count++] = green;
        file->sources[count++] = blue;
    }
    if (alpha >= 0 && alpha != first) {
        file->sources[count++] = alpha;
    }
    if (count < header->num_channels) {
        tg_note(reading, "of its %d channels, %.40s is read", header->num_channels,
                header->channels[first].name);
    }
    reading->raster.channels = count;
    return THRONG_OK;
}

static throng_status refuse(const tg_reading *reading, const exr_file *file) {
    const char *problem = file->problem != NULL ? file->problem : "it is damaged";
    return TG_BAD_FORMAT(&reading->source,
                         "cannot read this exr: %.*s (it must be whole, and compressed with ZIP, "
                         "PIZ, RLE or nothing)",
                         (int)strcspn(problem, "\n"), problem);
}

static throng_status read_header(tg_reading *reading, exr_file *file) {
    const tg_bytes bytes = reading->bytes;
    EXRHeader *header = &file->header;
    EXRVersion version;
    if (file->ParseEXRVersionFromMemory(&version, bytes.data, bytes.size) != TINYEXR_SUCCESS) {
        return refuse(reading, file);
    }
    if (version.multipart != 0 || version.non_image != 0) {
        return TG_BAD_FORMAT(&reading->source, "this is a deep or multi-part EXR, which is not "
                                               "read; save the heights as one flat image");
    }
    if (file->ParseEXRHeaderFromMemory(header, &version, bytes.data, bytes.size, &file->problem) !=
        TINYEXR_SUCCESS) {
        return refuse(reading, file);
    }
    for (int index = 0; index < header->num_channels; index++) {
        if (header->channels[index].x_sampling != 1 || header->channels[index].y_sampling != 1) {
            return TG_BAD_FORMAT(
                &reading->source,
                "this EXR has subsampled colour, which is not read; save it as RGB or grey");
        }
        if (header->pixel_types[index] == TINYEXR_PIXELTYPE_HALF) {
            header->requested_pixel_types[index] = TINYEXR_PIXELTYPE_FLOAT;
        }
    }
    /* This is only the order of the rows in the file, but tinyexr would turn the image over. */
    header->line_order = 0;
    const EXRBox2i window = header->data_window;
    return tg_take_size(reading, (int64_t)window.max_x - window.min_x + 1,
                        (int64_t)window.max_y - window.min_y + 1);
}

/* `stride` is the width of the block's planes, which may reach beyond the image. */
static void copy_block(const tg_raster *raster, const exr_file *file, unsigned char *const *planes,
                       int64_t left, int64_t top, int64_t stride, int64_t rows) {
    for (int32_t channel = 0; channel < raster->channels; channel++) {
        const int source = file->sources[channel];
        const void *plane = planes[source];
        const bool is_whole = file->header.channels[source].pixel_type == TINYEXR_PIXELTYPE_UINT;
        for (int64_t y = 0; y < rows && top + y < raster->height; y++) {
            for (int64_t x = 0; x < stride && left + x < raster->width; x++) {
                const int64_t cell = (top + y) * raster->width + left + x;
                tg_set_channel(raster, (size_t)(cell * raster->channels + channel),
                               is_whole ? (double)((const uint32_t *)plane)[y * stride + x]
                                        : (double)((const float *)plane)[y * stride + x]);
            }
        }
    }
}

/* Game engines keep heights in the red channel, and leave the others black. */
static void make_red_grey(const tg_raster *raster) {
    float *const pixels = raster->pixels;
    const size_t end =
        raster->channels >= 3 ? (size_t)tg_pixel_count(raster) * (size_t)raster->channels : 0;
    for (size_t at = 0; at < end; at += (size_t)raster->channels) {
        if (pixels[at + 1] != 0 || pixels[at + 2] != 0) {
            return;
        }
    }
    for (size_t at = 0; at < end; at += (size_t)raster->channels) {
        pixels[at + 1] = pixels[at + 2] = pixels[at];
    }
}

static throng_status read_file(tg_reading *reading, exr_file *file) {
    tg_raster *raster = &reading->raster;
    *raster =
        (tg_raster){.storage = TG_STORAGE_FLOAT, .format = "exr", .largest = 1, .is_signed = true};
    TG_TRY(read_header(reading, file));
    TG_TRY(choose_channels(reading, file));
    const EXRHeader *header = &file->header;
    raster->bits =
        header->channels[file->sources[0]].pixel_type == TINYEXR_PIXELTYPE_HALF ? 16 : 32;
    if (file->LoadEXRImageFromMemory(&file->image, header, reading->bytes.data, reading->bytes.size,
                                     &file->problem) != TINYEXR_SUCCESS) {
        file->image = (EXRImage){0}; /* tinyexr has freed it, but left its pointers */
        return refuse(reading, file);
    }
    TG_TRY(tg_allocate_pixels(reading));
    if (file->image.images != NULL) {
        copy_block(raster, file, file->image.images, 0, 0, raster->width, raster->height);
    }
    for (int index = 0; index < file->image.num_tiles; index++) {
        const EXRTile *tile = &file->image.tiles[index];
        if (tile->offset_x < 0 || tile->offset_y < 0 || tile->images == NULL) {
            return refuse(reading, file);
        }
        copy_block(raster, file, tile->images, (int64_t)tile->offset_x * header->tile_size_x,
                   (int64_t)tile->offset_y * header->tile_size_y, header->tile_size_x,
                   header->tile_size_y);
    }
    make_red_grey(raster);
    return THRONG_OK;
}

throng_status tg_read_exr(tg_reading *reading) {
#ifdef TG_EXR_LIBRARY
    exr_file file = {0};
    const tg_import imports[] = {FUNCTIONS(TG_NAME_IMPORT){NULL, NULL}};
    TG_TRY(tg_load_decoder(&reading->source, TG_EXR_LIBRARY, imports));
#else
    exr_file file = {FUNCTIONS(TG_LINK_IMPORT)};
#endif
    const throng_status status = read_file(reading, &file);
    (void)file.FreeEXRImage(&file.image);
    (void)file.FreeEXRHeader(&file.header);
    if (file.problem != NULL) {
        file.FreeEXRErrorMessage(file.problem);
    }
    return status;
}

#endif

/* TIFF and GeoTIFF, through libtiff 4.5 or later. */
#include "io/tiff_file.h"

#ifndef TG_WITH_TIFF

throng_status tg_read_tiff(tg_reading *reading) {
    return TG_FAIL(&reading->source, THRONG_UNSUPPORTED,
                   "this is a TIFF, and Throng was built without libtiff; install libtiff-dev and "
                   "build it again (in CMake, with THRONG_TIFF), or convert the file with "
                   "`gdal_translate -of AAIGrid FILE map.asc`");
}

#else

#include "io/geotiff.h"

#include <stdlib.h>
#include <string.h>

enum {
    PIXEL_SCALE_TAG = 33550,
    TIE_POINTS_TAG = 33922,
    TRANSFORMATION_TAG = 34264,
    KEYS_TAG = 34735,
    KEY_TEXT_TAG = 34737,
    GDAL_METADATA_TAG = 42112,
    GDAL_NO_DATA_TAG = 42113,
    MOST_IMAGES = 64 /* that are looked at after the first */
};

/* A file's directory may be at its end, so one that is being measured is read where it lies. */
static tmsize_t read_bytes(thandle_t handle, void *buffer, tmsize_t size) {
    tg_tiff_file *file = handle;
    const tg_reading *reading = file->reading;
    if (file->position >= reading->file_size || size < 0) {
        return 0;
    }
    const size_t left = reading->file_size - (size_t)file->position;
    size_t count = (size_t)size < left ? (size_t)size : left;
    if (reading->file == NULL) {
        memcpy(buffer, reading->bytes.data + file->position, count);
    } else {
        count = fseek(reading->file, (long)file->position, SEEK_SET) == 0
                    ? fread(buffer, 1, count, reading->file)
                    : 0;
    }
    file->position += count;
    return (tmsize_t)count;
}

static tmsize_t write_nothing(thandle_t handle, void *buffer, tmsize_t size) {
    (void)handle, (void)buffer, (void)size;
    return 0;
}

static toff_t size_of(thandle_t handle) {
    return ((const tg_tiff_file *)handle)->reading->file_size;
}

static toff_t seek(thandle_t handle, toff_t offset, int origin) {
    tg_tiff_file *file = handle;
    file->position = offset + (origin == SEEK_CUR   ? file->position
                               : origin == SEEK_END ? size_of(handle)
                                                    : 0);
    return file->position;
}

static int close_nothing(thandle_t handle) {
    (void)handle;
    return 0;
}

/* Returning 1 keeps libtiff from printing. Warnings have no `user`. */
TG_PRINTF(4, 0)
static int keep_problem(TIFF *tiff, void *user, const char *module, const char *format,
                        va_list arguments) {
    (void)tiff, (void)module;
    tg_tiff_file *file = user;
    if (file != NULL) {
        (void)vsnprintf(file->problem, sizeof file->problem, format, arguments);
    }
    return 1;
}

throng_status tg_refuse_tiff(const tg_tiff_file *file) {
    return TG_BAD_FORMAT(&file->reading->source,
                         "cannot read this tiff, which is damaged, cut short or of a rare kind: %s",
                         file->problem[0] != '\0' ? file->problem : "some pixels are missing");
}

uint16_t tg_tiff_short(const tg_tiff_file *file, uint32_t tag) {
    uint16_t value = tag == TIFFTAG_PHOTOMETRIC ? PHOTOMETRIC_MINISBLACK : 0;
    (void)file->TIFFGetFieldDefaulted(file->tiff, tag, &value);
    return value;
}

/* How libtiff hands over a tag that is not TIFF's own depends on whether the game has told it of
 * it. */
static const void *array_tag(const tg_tiff_file *file, uint32_t tag, TIFFDataType type,
                             uint32_t *count) {
    const TIFFField *field = file->TIFFFindField(file->tiff, tag, type);
    const void *values = NULL;
    uint16_t short_count = 0;
    *count = 0;
    if (field != NULL && file->TIFFFieldPassCount(field) == 0 && type == TIFF_ASCII) {
        (void)file->TIFFGetField(file->tiff, tag, &values);
        *count = values != NULL ? (uint32_t)strlen(values) : 0;
    } else if (field != NULL && file->TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
        (void)file->TIFFGetField(file->tiff, tag, count, &values);
    } else if (field != NULL && file->TIFFFieldPassCount(field) != 0) {
        (void)file->TIFFGetField(file->tiff, tag, &short_count, &values);
        *count = short_count;
    }
    *count = values != NULL ? *count : 0;
    return values;
}

static void text_tag(const tg_tiff_file *file, uint32_t tag, char *text, size_t room) {
    uint32_t count = 0;
    const char *letters = array_tag(file, tag, TIFF_ASCII, &count);
    (void)snprintf(text, room, "%.*s", (int)(count < room ? count : room),
                   count > 0 ? letters : "");
}

static void read_geotiff_tags(const tg_tiff_file *file, tg_geotiff_tags *tags) {
    tags->pixel_scale = array_tag(file, PIXEL_SCALE_TAG, TIFF_DOUBLE, &tags->pixel_scale_count);
    tags->tie_points = array_tag(file, TIE_POINTS_TAG, TIFF_DOUBLE, &tags->tie_point_count);
    tags->transformation =
        array_tag(file, TRANSFORMATION_TAG, TIFF_DOUBLE, &tags->transformation_count);
    tags->keys = array_tag(file, KEYS_TAG, TIFF_SHORT, &tags->key_count);
    tags->key_numbers = array_tag(file, TG_KEY_NUMBERS_TAG, TIFF_DOUBLE, &tags->key_number_count);
    text_tag(file, KEY_TEXT_TAG, tags->names, sizeof tags->names);
    text_tag(file, GDAL_NO_DATA_TAG, tags->no_data, sizeof tags->no_data);
    text_tag(file, GDAL_METADATA_TAG, tags->metadata, sizeof tags->metadata);
}

/* Orientations from 5 swap the axes. Then 2, 3, 6 and 7 mirror x, and 3, 4, 7 and 8 mirror y. */
static throng_status turn_upright(tg_reading *reading, int32_t orientation) {
    const tg_raster stored = reading->raster;
    tg_raster *upright = &reading->raster;
    const bool swaps = orientation >= 5;
    upright->width = swaps ? stored.height : stored.width;
    upright->height = swaps ? stored.width : stored.height;
    const throng_status status = tg_allocate_pixels(reading);
    const size_t size = (size_t)stored.channels * stored.storage;
    for (int32_t index = 0; status == THRONG_OK && index < tg_pixel_count(&stored); index++) {
        int32_t x = swaps ? index / stored.width : index % stored.width;
        int32_t y = swaps ? index % stored.width : index / stored.width;
        x = orientation % 4 >= 2 ? upright->width - 1 - x : x;
        y = (orientation - 1) % 4 >= 2 ? upright->height - 1 - y : y;
        memcpy((uint8_t *)upright->pixels + (size_t)(y * upright->width + x) * size,
               (const uint8_t *)stored.pixels + (size_t)index * size, size);
    }
    free(stored.pixels);
    return status;
}

/* Smaller copies of the image, as in a cloud-optimised file, are no loss. */
static void note_other_images(const tg_tiff_file *file) {
    bool has_page = false;
    bool has_mask = false;
    for (int32_t count = 0; count < MOST_IMAGES && file->TIFFReadDirectory(file->tiff) != 0;
         count++) {
        uint32_t kind = 0;
        (void)file->TIFFGetField(file->tiff, TIFFTAG_SUBFILETYPE, &kind);
        has_page |= (kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0;
        has_mask |= (kind & FILETYPE_MASK) != 0;
    }
    if (has_page) {
        tg_note(file->reading, "only the first of its pages is read");
    }
    if (has_mask) {
        tg_note(file->reading, "its transparency mask is ignored; `gdalwarp -dstalpha FILE "
                               "map.tif` makes alpha of it");
    }
}

static throng_status read_image(tg_tiff_file *file) {
    tg_reading *reading = file->reading;
    uint32_t width = 0;
    uint32_t height = 0;
    (void)file->TIFFGetField(file->tiff, TIFFTAG_IMAGEWIDTH, &width);
    (void)file->TIFFGetField(file->tiff, TIFFTAG_IMAGELENGTH, &height);
    reading->raster.format = "tiff";
    TG_TRY(tg_take_size(reading, width, height));
    TG_TRY(tg_describe_tiff_pixels(file, &reading->raster));
    tg_geotiff_tags tags;
    read_geotiff_tags(file, &tags);
    tg_take_geotiff_samples(&tags, &reading->raster);
    TG_TRY(tg_allocate_pixels(reading));
    file->problem[0] = '\0'; /* a fault in some other tag does no harm */
    TG_TRY(tg_read_tiff_pixels(file, &reading->raster));
    TG_TRY(tg_take_geotiff_spacing(&tags, reading));
    const int32_t orientation = tg_tiff_short(file, TIFFTAG_ORIENTATION);
    note_other_images(file);
    return orientation > ORIENTATION_TOPLEFT ? turn_upright(reading, orientation) : THRONG_OK;
}

throng_status tg_read_tiff(tg_reading *reading) {
#ifdef TG_TIFF_LIBRARY
    tg_tiff_file file = {.reading = reading};
    const tg_import imports[] = {TG_TIFF_FUNCTIONS(TG_NAME_IMPORT){NULL, NULL}};
    TG_TRY(tg_load_decoder(&reading->source, TG_TIFF_LIBRARY, imports));
#else
    tg_tiff_file file = {TG_TIFF_FUNCTIONS(TG_LINK_IMPORT).reading = reading};
#endif
    TIFFOpenOptions *options = file.TIFFOpenOptionsAlloc();
    if (options == NULL) {
        return TG_NO_MEMORY(&reading->source);
    }
    file.TIFFOpenOptionsSetMaxSingleMemAlloc(options, TG_LARGEST_TIFF_BLOCK);
    file.TIFFOpenOptionsSetErrorHandlerExtR(options, keep_problem, &file);
    file.TIFFOpenOptionsSetWarningHandlerExtR(options, keep_problem, NULL);
    file.tiff = file.TIFFClientOpenExt("the file", "rm", &file, read_bytes, write_nothing, seek,
                                       close_nothing, size_of, NULL, NULL, options);
    file.TIFFOpenOptionsFree(options);
    if (file.tiff == NULL) {
        return tg_refuse_tiff(&file);
    }
    const throng_status status = read_image(&file);
    file.TIFFClose(file.tiff);
    return status;
}

#endif

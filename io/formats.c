/* Tells which format a map file is in, and reads it. */
#include "io/readers.h"

#include <stdlib.h>
#include <string.h>

enum {
    START_SIZE = 1 << 20, /* what is read of a large file to measure it */
    LARGE_FILE = 16 << 20,
    /* Beyond any format's needs: room for metadata, and for many channels or long numbers. */
    MOST_SPARE_BYTES = 64 << 20,
    MOST_BYTES_PER_CELL = 256
};

static bool has_raw_name(const char *path) {
    return tg_path_ends_with(path, ".raw") || tg_path_ends_with(path, ".r8") ||
           tg_path_ends_with(path, ".r16") || tg_path_ends_with(path, ".r32");
}

static bool has_raw_settings(const throng_map_def *def) {
    return def->raw_width != 0 || def->raw_bits != 0 || def->byte_order != THRONG_BYTE_ORDER_AUTO;
}

static bool is_tiff(tg_bytes bytes) {
    return TG_BEGINS_WITH(bytes, "II*\0") || TG_BEGINS_WITH(bytes, "MM\0*") ||
           TG_BEGINS_WITH(bytes, "II+\0") || TG_BEGINS_WITH(bytes, "MM\0+");
}

/* Whether it begins with digits and separators alone, in any encoding of text. */
static bool is_table_of_numbers(tg_bytes bytes) {
    size_t digits = 0;
    const size_t count = bytes.size < 256 ? bytes.size : 256;
    for (size_t at = 0; at < count; at++) {
        const uint8_t byte = bytes.data[at];
        digits += byte >= '0' && byte <= '9';
        if (strchr("0123456789+-.eE,;|\" \t\r\n", byte) == NULL && (at >= 3 || byte < 0x80)) {
            return false;
        }
    }
    return digits > count / 16;
}

/* The reader that the file's first bytes call for, or NULL. */
static tg_reader *reader_by_signature(const char *path, tg_bytes bytes) {
    if (tg_image_format(path, bytes) != NULL) {
        return tg_read_image;
    }
    if (tg_netpbm_kind(bytes) != 0) {
        return tg_read_netpbm;
    }
    if (is_tiff(bytes)) {
        return tg_read_tiff;
    }
    if (TG_BEGINS_WITH(bytes, "\x76\x2f\x31\x01")) {
        return tg_read_exr;
    }
    const bool is_esri =
        tg_first_letters_are(bytes, "ncols") || tg_first_letters_are(bytes, "nrows");
    return is_esri && !tg_path_ends_with(path, ".hdr") ? tg_read_esri_grid : NULL;
}

static throng_status read_by_name(tg_reading *reading) {
    const char *path = reading->source.path;
    TG_TRY(tg_refuse_foreign_format(reading));
    if (tg_path_ends_with(path, ".asc")) {
        return tg_read_esri_grid(reading);
    }
    if (tg_path_ends_with(path, ".csv") || tg_path_ends_with(path, ".tsv") ||
        is_table_of_numbers(reading->bytes)) {
        return tg_read_csv(reading);
    }
    static const char *const endings[] = {".png", ".jpg", ".jpeg", ".bmp",  ".pbm",
                                          ".pgm", ".ppm", ".tif",  ".tiff", ".exr"};
    for (size_t index = 0; index < sizeof endings / sizeof endings[0]; index++) {
        if (tg_path_ends_with(path, endings[index])) {
            return TG_BAD_FORMAT(&reading->source,
                                 "it does not begin as a %s file does; it is damaged or misnamed",
                                 endings[index]);
        }
    }
    return TG_BAD_FORMAT(&reading->source,
                         "not a PNG, JPEG, BMP, TGA, PGM, TIFF, EXR, ESRI grid, SRTM tile, CSV or "
                         "Moving AI map; if it is raw, give --size WxH and --bits");
}

static throng_status run_reader(tg_reading *reading) {
    const char *path = reading->source.path;
    if (!reading->is_paint &&
        (tg_first_letters_are(reading->bytes, "typeoctile") || tg_path_ends_with(path, ".map"))) {
        return tg_read_moving_ai_map(reading);
    }
    /* A file with no header may begin with any bytes, a signature included, so its name decides. */
    if (has_raw_name(path)) {
        return tg_read_raw(reading);
    }
    if (tg_path_ends_with(path, ".hgt")) {
        return has_raw_settings(reading->def) ? tg_read_raw(reading) : tg_read_srtm(reading);
    }
    tg_reader *const reader = reader_by_signature(path, reading->bytes);
    if (!has_raw_settings(reading->def)) {
        return reader != NULL ? reader(reading) : read_by_name(reading);
    }
    return reader == NULL ? tg_read_raw(reading)
                          : TG_BAD_FORMAT(&reading->source,
                                          "--size, --bits and the byte order are for raw files, "
                                          "and this is an image or has a header");
}

/* Refuses, by its start alone, a file that is too large for a map or for the size that it gives. */
static throng_status measure(tg_reading trial) {
    trial.bytes.data = malloc(START_SIZE + 1);
    if (trial.bytes.data == NULL) {
        return TG_NO_MEMORY(&trial.source);
    }
    trial.bytes.size = fread(trial.bytes.data, 1, START_SIZE, trial.file);
    trial.bytes.data[trial.bytes.size] = 0;
    const throng_status status = run_reader(&trial);
    free(trial.bytes.data);
    if (status != TG_MEASURED) {
        return status;
    }
    const double cells = tg_pixel_count(&trial.raster);
    if (cells > 0 && (double)trial.file_size > MOST_SPARE_BYTES + MOST_BYTES_PER_CELL * cells) {
        return TG_FAIL(&trial.source, THRONG_LIMIT_REACHED,
                       "the file is %d MiB, which is too large for the %dx%d cells of its header",
                       (int)(trial.file_size >> 20), (int)trial.raster.width,
                       (int)trial.raster.height);
    }
    return THRONG_OK;
}

throng_status tg_read_raster(tg_reading *reading) {
    FILE *file = NULL;
    TG_TRY(tg_file_begin(&reading->source, &file, &reading->file_size));
    throng_status status = THRONG_OK;
    if (reading->file_size > LARGE_FILE) {
        tg_reading trial = *reading;
        trial.file = file;
        status = measure(trial);
        if (status == THRONG_OK && fseek(file, 0, SEEK_SET) != 0) {
            status = TG_FAIL(&reading->source, THRONG_FILE_ERROR, "cannot read it a second time");
        }
    }
    if (status == THRONG_OK) {
        status = tg_file_read_rest(&reading->source, file, reading->file_size, &reading->bytes);
    }
    (void)fclose(file);
    TG_TRY(status);
    reading->file_size = reading->bytes.size;
    status = run_reader(reading);
    free(reading->bytes.data);
    reading->bytes = (tg_bytes){NULL, 0};
    return status;
}

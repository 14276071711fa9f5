/* The targets for map files. In most, the first bytes choose the options. */
#include "tests/fuzz/fuzz.h"

#include "io/exif.h"
#include "io/png.h"
#include "io/readers.h"

#include <string.h>

enum {
    OPTION_BYTES = 3
};

/* Zeros give the defaults. */
static throng_map_def def_from(const uint8_t *data) {
    const throng_walls walls = (throng_walls)(data[1] % 8 % 6);
    return (throng_map_def){.encoding = (throng_encoding)(data[0] % 8 % 5),
                            .has_height_range = (data[0] & 8) != 0,
                            .height_low = (data[0] & 16) != 0 ? -1e9F : 0,
                            .height_high = data[2],
                            .cell_size = (float)(data[0] >> 7),
                            .walls = walls,
                            .wall_values = walls == THRONG_WALLS_LISTED ? "1,3..5" : NULL,
                            .sign = (throng_sign)(data[1] / 8 % 4 % 3),
                            .has_no_data = (data[1] & 32) != 0,
                            .no_data = data[2] - (data[1] & 128)};
}

/* Whatever reads as a map must make a grid, and whatever does not must give a reason. */
static void read_map(const char *path, throng_map_def def) {
    throng_map map;
    throng_message message = {""};
    if (throng_map_read(path, &def, &map, &message) != THRONG_OK) {
        must(message.text[0] != '\0');
        return;
    }
    const throng_grid_def grid = throng_map_grid_def(&map);
    must(throng_grid_def_problem(&grid) == NULL);
    int32_t blocked = 0;
    for (int32_t index = 0; map.paint != NULL && index < map.width * map.height; index++) {
        blocked += map.paint[index] == THRONG_PAINT_BLOCKED;
    }
    must(blocked >= map.no_data_count);
    must(map.notes[0] == '\0' || map.notes[strlen(map.notes) - 1] == '\n');
    throng_map_free(&map);
}

/* These would go to stb_image, tinyexr or libtiff, which are for trusted files. */
static bool looks_like_image(const uint8_t *data, size_t size) {
    const tg_bytes bytes = {(uint8_t *)data, size};
    return tg_image_format("", bytes) != NULL || TG_BEGINS_WITH(bytes, "v/1") ||
           TG_BEGINS_WITH(bytes, "II") || TG_BEGINS_WITH(bytes, "MM");
}

static void read_as(const char *name, const uint8_t *data, size_t size) {
    if (size >= OPTION_BYTES && !looks_like_image(data + OPTION_BYTES, size - OPTION_BYTES)) {
        throng_map_def def = def_from(data);
        def.paint_path = (data[0] & 64) != 0 ? name : NULL;
        read_map(as_file(name, data + OPTION_BYTES, size - OPTION_BYTES), def);
    }
}

void fuzz_map(const uint8_t *data, size_t size) {
    read_as("input.map", data, size);
}

/* With no ending, the name leaves the format to be recognised too. */
void fuzz_netpbm(const uint8_t *data, size_t size) {
    read_as("input", data, size);
}

void fuzz_asc(const uint8_t *data, size_t size) {
    read_as("input.asc", data, size);
}

/* The first line is the list of walls, if the options call for one. */
void fuzz_csv(const uint8_t *data, size_t size) {
    const uint8_t *end =
        size > OPTION_BYTES ? memchr(data + OPTION_BYTES, '\n', size - OPTION_BYTES) : NULL;
    if (end == NULL || def_from(data).wall_values == NULL) {
        read_as("input.csv", data, size);
        return;
    }
    char list[256];
    (void)snprintf(list, sizeof list, "%.*s", (int)(end - data - OPTION_BYTES),
                   (const char *)data + OPTION_BYTES);
    throng_map_def def = def_from(data);
    def.wall_values = list;
    read_map(as_file("input.csv", end, (size_t)(data + size - end)), def);
}

/* Three more bytes give the layout, or call for an SRTM tile. */
void fuzz_raw(const uint8_t *data, size_t size) {
    const size_t used = OPTION_BYTES + 3;
    if (size < used) {
        return;
    }
    throng_map_def def = def_from(data);
    const uint8_t *layout = data + OPTION_BYTES;
    if (layout[2] >= 128) {
        read_map(as_file("S46E010.hgt", data + used, size - used), def);
        return;
    }
    def.raw_width = layout[0] % 16;
    def.raw_height = layout[0] / 16;
    def.raw_bits = (4 << layout[1] % 4) & ~4;
    def.byte_order = (throng_byte_order)(layout[2] % 3);
    read_map(as_file("input.raw", data + used, size - used), def);
}

/* What is read of a PNG or a JPEG before stb_image has it. */
void fuzz_chunks(const uint8_t *data, size_t size) {
    const tg_bytes bytes = {(uint8_t *)data, size};
    tg_png_facts facts;
    (void)tg_png_check_chunks(&(tg_source){.path = "input"}, bytes, &facts);
    free(facts.stream.data);
    const int32_t orientations[] = {facts.orientation, tg_jpeg_orientation(bytes),
                                    tg_exif_orientation(bytes)};
    for (size_t index = 0; index < 3; index++) {
        must(orientations[index] >= 1 && orientations[index] <= 8);
    }
}

/* For the tags and the samples. A large image could take any time, so it is measured first. */
void fuzz_tiff(const uint8_t *data, size_t size) {
    if (size < OPTION_BYTES + 2 || (data[OPTION_BYTES] != 'I' && data[OPTION_BYTES] != 'M')) {
        return;
    }
    const throng_map_def def = def_from(data);
    const char *path = as_file("input.tif", data + OPTION_BYTES, size - OPTION_BYTES);
    throng_map map = {0};
    tg_reading trial = {{.path = path},
                        &def,
                        .file = fopen(path, "rb"),
                        .file_size = size - OPTION_BYTES,
                        .map = &map};
    must(trial.file != NULL);
    const bool is_small =
        tg_read_tiff(&trial) == TG_MEASURED && tg_pixel_count(&trial.raster) < 4096;
    must(fclose(trial.file) == 0);
    if (is_small) {
        read_map(path, def);
    }
}

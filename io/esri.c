/* ESRI ASCII grids: a header of keywords, then the samples from the north-west, in lines of any
 * length. */
#include "io/spacing.h"
#include "io/text.h"

#include <stdlib.h>
#include <string.h>

typedef enum field {
    COLUMNS,
    ROWS,
    WEST,
    SOUTH,
    CELL_SIZE,
    CELL_WIDTH,
    CELL_HEIGHT,
    NO_DATA,
    FIELD_COUNT
} field;

typedef struct esri_text {
    tg_text text;
    char *rest; /* of the line */
    double fields[FIELD_COUNT];
    bool has[FIELD_COUNT];
} esri_text;

/* NULL at the end of the file. */
static char *take_word(esri_text *grid) {
    if (grid->rest == NULL || *grid->rest == '\0') {
        grid->rest = tg_text_take_line(&grid->text);
    }
    char *word = grid->rest;
    if (word != NULL) {
        char *end = word + strcspn(word, " \t");
        grid->rest = end + strspn(end, " \t");
        *end = '\0';
    }
    return word;
}

/* Half a cell makes no difference here, so a corner is as good as a centre. */
static field field_named(const char *word) {
    static const struct {
        const char *keyword;
        field meaning;
    } keywords[] = {{"ncols", COLUMNS},   {"nrows", ROWS},      {"xllcorner", WEST},
                    {"xllcenter", WEST},  {"xllcentre", WEST},  {"yllcorner", SOUTH},
                    {"yllcenter", SOUTH}, {"yllcentre", SOUTH}, {"cellsize", CELL_SIZE},
                    {"dx", CELL_WIDTH},   {"dy", CELL_HEIGHT},  {"nodata_value", NO_DATA},
                    {"nodata", NO_DATA}};
    for (size_t index = 0; index < sizeof keywords / sizeof keywords[0]; index++) {
        if (tg_word_is(word, keywords[index].keyword)) {
            return keywords[index].meaning;
        }
    }
    return FIELD_COUNT;
}

static bool is_sound(field meaning, double value) {
    const bool is_count = meaning == COLUMNS || meaning == ROWS;
    return meaning == NO_DATA || (is_count ? value == floor(value) && fabs(value) < 1e15
                                  : meaning >= CELL_SIZE ? value > 0
                                                         : !tg_is_nan(value));
}

/* Leaves the word after the header in `word`. */
static throng_status read_header(esri_text *grid, char **word) {
    const tg_source *source = &grid->text.source;
    for (*word = take_word(grid); *word != NULL; *word = take_word(grid)) {
        const field meaning = field_named(*word);
        if (meaning == FIELD_COUNT) {
            break;
        }
        const char *value = take_word(grid);
        if (grid->has[meaning]) {
            return TG_BAD_FORMAT(source, "%s is given twice", *word);
        }
        if (value == NULL || !tg_parse_sample(value, &grid->fields[meaning]) ||
            !is_sound(meaning, grid->fields[meaning])) {
            return TG_BAD_FORMAT(source, "%s cannot be '%.40s'", *word, value != NULL ? value : "");
        }
        grid->has[meaning] = true;
    }
    return grid->has[COLUMNS] && grid->has[ROWS]
               ? THRONG_OK
               : TG_BAD_FORMAT(source, "an ESRI grid must begin with 'ncols N' and 'nrows N'");
}

static throng_status read_samples(esri_text *grid, const char *word, tg_raster *raster) {
    const tg_source *source = &grid->text.source;
    const int32_t count = tg_pixel_count(raster);
    for (int32_t index = 0; index < count; index++, word = take_word(grid)) {
        double sample = 0;
        if (word == NULL) {
            return TG_BAD_FORMAT(source, "the file ends after %d of its %dx%d samples", (int)index,
                                 (int)raster->width, (int)raster->height);
        }
        if (!tg_parse_sample(word, &sample)) {
            return TG_BAD_FORMAT(source, "'%.40s' is not a number such as 12 or 3.5", word);
        }
        tg_set_channel(raster, (size_t)index, sample);
        raster->is_whole &=
            sample == floor(sample) || tg_is_nan(sample) || sample == raster->no_data;
    }
    return word == NULL ? THRONG_OK
                        : TG_BAD_FORMAT(source, "there are more samples than the header's %dx%d",
                                        (int)raster->width, (int)raster->height);
}

/* Whether a .prj file beside the grid settles if its spacing is in degrees. */
static bool read_projection(const char *path, bool *is_in_degrees) {
    const char *dot = strrchr(path, '.');
    char name[4096];
    tg_bytes bytes;
    if (dot == NULL || strpbrk(dot, "/\\") != NULL ||
        snprintf(name, sizeof name, "%.*s.prj", (int)(dot - path), path) >= (int)sizeof name ||
        tg_file_read(&(tg_source){.path = name}, &bytes) != THRONG_OK) {
        return false;
    }
    const char *text = (const char *)bytes.data;
    /* A projected system holds the geographic one that it is made from. */
    const bool is_projected = strstr(text, "PROJCS") != NULL || strstr(text, "PROJCRS") != NULL ||
                              strstr(text, "LOCAL_CS") != NULL;
    const bool is_geographic = strstr(text, "GEOGC") != NULL || strstr(text, "GEOGRAPHIC") != NULL;
    free(bytes.data);
    *is_in_degrees = is_geographic && !is_projected;
    return is_geographic || is_projected;
}

static throng_status take_spacing(tg_reading *reading, const esri_text *grid) {
    const double *fields = grid->fields;
    tg_spacing spacing = {.across = fields[grid->has[CELL_WIDTH] ? CELL_WIDTH : CELL_SIZE],
                          .down = fields[grid->has[CELL_HEIGHT] ? CELL_HEIGHT : CELL_SIZE]};
    spacing.latitude = fields[SOUTH] + spacing.down * reading->raster.height / 2;
    if (!read_projection(reading->source.path, &spacing.is_in_degrees)) {
        spacing.is_in_degrees =
            tg_looks_like_degrees(&reading->raster, spacing, fields[WEST], fields[SOUTH]);
    }
    return tg_take_spacing(reading, spacing);
}

static throng_status read_grid(tg_reading *reading, esri_text *grid) {
    char *word = NULL;
    TG_TRY(read_header(grid, &word));
    reading->raster = (tg_raster){.channels = 1,
                                  .storage = TG_STORAGE_FLOAT,
                                  .format = "asc",
                                  .bits = 32,
                                  .largest = 1,
                                  .is_whole = true,
                                  .is_signed = true,
                                  .is_text = true,
                                  .has_no_data = grid->has[NO_DATA],
                                  .no_data = grid->fields[NO_DATA]};
    TG_TRY(tg_take_size(reading, (int64_t)grid->fields[COLUMNS], (int64_t)grid->fields[ROWS]));
    if ((size_t)tg_pixel_count(&reading->raster) > reading->bytes.size) {
        return TG_BAD_FORMAT(&reading->source, "the file is cut short");
    }
    TG_TRY(tg_allocate_pixels(reading));
    TG_TRY(read_samples(grid, word, &reading->raster));
    return take_spacing(reading, grid);
}

throng_status tg_read_esri_grid(tg_reading *reading) {
    esri_text grid = {0};
    TG_TRY(tg_text_decode(&grid.text, &reading->source, reading->bytes));
    const throng_status status = read_grid(reading, &grid);
    tg_text_free(&grid.text);
    return status;
}

/* The map and scenario formats of the Moving AI grid benchmarks. */
#include "base/memory.h"
#include "io/ascii.h"
#include "io/readers.h"
#include "io/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static throng_status read_header(tg_text *text, throng_map *map) {
    const tg_source *source = &text->source;
    for (char *line = tg_text_take_line(text); line != NULL; line = tg_text_take_line(text)) {
        char *words[2];
        const int32_t count = tg_split_words(line, words, 2);
        if (count == 1 && tg_word_is(words[0], "map")) {
            return tg_check_map_size(source, map->width, map->height);
        }
        const bool is_width = count == 2 && tg_word_is(words[0], "width");
        if (is_width || (count == 2 && tg_word_is(words[0], "height"))) {
            if (!tg_parse_whole(words[1], is_width ? &map->width : &map->height)) {
                return TG_BAD_FORMAT(source, "'%.40s' is not a whole number", words[1]);
            }
        } else if (count != 2 || !tg_word_is(words[0], "type")) {
            return TG_BAD_FORMAT(source, "expected 'type octile', 'height N', 'width N' or 'map'");
        } else if (tg_word_is(words[1], "octile-corner")) {
            return TG_BAD_FORMAT(
                source, "the type octile-corner is not supported; to convert it to 'type "
                        "octile', delete the rows of digits, which are corner heights, and "
                        "give the height and width of the rows that remain");
        }
    }
    return TG_BAD_FORMAT(source, "the file ends before the line 'map'");
}

static throng_status read_row(const tg_source *source, const char *line, int32_t width,
                              uint8_t *paint) {
    int32_t x = 0;
    for (; line[x] != '\0' && x < width; x++) {
        const bool open = strchr(".GgSs", line[x]) != NULL;
        if (!open && strchr("@OoTtWw", line[x]) == NULL) {
            return TG_BAD_FORMAT(source, "column %d holds '%c', which is none of . G S @ O T W",
                                 (int)x + 1, tg_is_printable(line[x]) ? line[x] : '?');
        }
        paint[x] = open ? 0 : THRONG_PAINT_BLOCKED;
    }
    if (x < width || line[x] != '\0') {
        return TG_BAD_FORMAT(source, "the row has %d cells, but the width is %d", (int)strlen(line),
                             (int)width);
    }
    return THRONG_OK;
}

static throng_status read_rows(tg_text *text, throng_map *map) {
    const tg_source *source = &text->source;
    /* A file that is too short fails on some row below, so it needs no more room than its text. */
    const size_t cells = (size_t)map->width * (size_t)map->height;
    const size_t letters = strlen(text->rest);
    map->paint = malloc((cells < letters ? cells : letters) + 1);
    if (map->paint == NULL) {
        return TG_NO_MEMORY(source);
    }
    for (int32_t y = 0; y < map->height; y++) {
        const char *line = tg_text_take_line(text);
        if (line == NULL) {
            return TG_BAD_FORMAT(source, "the file ends after %d of its %d rows", (int)y,
                                 (int)map->height);
        }
        TG_TRY(read_row(source, line, map->width, map->paint + (ptrdiff_t)y * map->width));
    }
    if (tg_text_take_line(text) != NULL) {
        return TG_BAD_FORMAT(source, "there are more rows than the height of %d", (int)map->height);
    }
    return THRONG_OK;
}

static throng_status read_map(tg_reading *reading, tg_text *text) {
    throng_map *map = reading->map;
    TG_TRY(read_header(text, map));
    reading->raster.format = "movingai";
    TG_TRY(tg_take_size(reading, map->width, map->height));
    const throng_walls walls = reading->def->walls;
    if ((walls != THRONG_WALLS_AUTO && walls != THRONG_WALLS_NONE) || reading->def->has_no_data ||
        reading->def->sign != THRONG_SIGN_AUTO) {
        tg_note(reading, "a Moving AI map has its own walls and no heights, so --walls, --signed "
                         "and --no-data have no effect");
    }
    return read_rows(text, map);
}

throng_status tg_read_moving_ai_map(tg_reading *reading) {
    tg_text text;
    TG_TRY(tg_text_decode(&text, &reading->source, reading->bytes));
    const throng_status status = read_map(reading, &text);
    tg_text_free(&text);
    return status;
}

/* The name of the map may hold blanks, so the numbers are counted from the end. */
static throng_status read_scenario_row(const tg_source *source, char *line,
                                       throng_scenario_row *row) {
    enum {
        MOST_WORDS = 64,
        NUMBERS = 7
    };
    char *words[MOST_WORDS];
    const int32_t count = tg_split_words(line, words, MOST_WORDS);
    if (count < NUMBERS + 2 || count > MOST_WORDS) {
        return TG_BAD_FORMAT(source, "expected bucket, map, width, height, start x, start y, "
                                     "goal x, goal y and length, parted by tabs or spaces");
    }
    double numbers[NUMBERS];
    for (int32_t index = 0; index < NUMBERS; index++) {
        const char *word = words[count - NUMBERS + index];
        if (!tg_parse_number(word, &numbers[index]) || fabs(numbers[index]) > 1e30) {
            return TG_BAD_FORMAT(source, "'%.40s' is not a number such as 12 or 3.5", word);
        }
    }
    *row = (throng_scenario_row){{(float)numbers[2], (float)numbers[3]},
                                 {(float)numbers[4], (float)numbers[5]},
                                 numbers[6],
                                 numbers[0],
                                 numbers[1],
                                 source->line};
    return THRONG_OK;
}

static throng_status read_scenario(tg_text *text, throng_scenario *scenario) {
    char *line = tg_text_take_line(text);
    char *words[2];
    double version = 0;
    if (line == NULL || tg_split_words(line, words, 2) != 2 || !tg_word_is(words[0], "version") ||
        !tg_parse_number(words[1], &version) || version != 1) {
        return TG_BAD_FORMAT(&text->source, "a scenario must begin with 'version 1'");
    }
    int32_t capacity = 0;
    while ((line = tg_text_take_line(text)) != NULL) {
        if (scenario->count == capacity) {
            capacity = 2 * capacity + 64;
            throng_scenario_row *rows =
                tg_reallocate(scenario->rows, (uint64_t)capacity, sizeof *rows);
            if (rows == NULL) {
                return TG_NO_MEMORY(&text->source);
            }
            scenario->rows = rows;
        }
        TG_TRY(read_scenario_row(&text->source, line, &scenario->rows[scenario->count++]));
    }
    return THRONG_OK;
}

throng_status throng_scenario_read(const char *path, throng_scenario *scenario,
                                   throng_message *message) {
    const tg_source source = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&source, path != NULL && scenario != NULL));
    tg_text text;
    TG_TRY(tg_text_read(&text, &source));
    throng_scenario read = {NULL, 0};
    const throng_status status = read_scenario(&text, &read);
    tg_text_free(&text);
    if (status != THRONG_OK) {
        throng_scenario_free(&read);
        return status;
    }
    *scenario = read;
    return THRONG_OK;
}

void throng_scenario_free(throng_scenario *scenario) {
    if (scenario != NULL) {
        free(scenario->rows);
        *scenario = (throng_scenario){NULL, 0};
    }
}

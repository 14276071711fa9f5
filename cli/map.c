#include "cli/map.h"

#include "cli/report.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

const char *walls_name(throng_walls walls) {
    static const char *const names[] = {
        [THRONG_WALLS_AUTO] = "none",   [THRONG_WALLS_BLACK] = "black",
        [THRONG_WALLS_WHITE] = "white", [THRONG_WALLS_OPAQUE] = "opaque",
        [THRONG_WALLS_NONE] = "none",   [THRONG_WALLS_LISTED] = "listed"};
    return names[walls];
}

static void take_walls(const char *text, throng_map_def *def) {
    def->walls = THRONG_WALLS_BLACK;
    while (def->walls < THRONG_WALLS_LISTED && !tg_word_is(text, walls_name(def->walls))) {
        def->walls++;
    }
    def->wall_values = def->walls == THRONG_WALLS_LISTED ? text : NULL;
}

static bool take_no_data(const char *text, throng_map_def *def) {
    def->has_no_data = true;
    if (tg_word_is(text, "nan") || tg_word_is(text, "inf") || tg_word_is(text, "-inf")) {
        def->no_data = tg_word_is(text, "nan") ? NAN : text[0] == '-' ? -INFINITY : INFINITY;
        return true;
    }
    return tg_parse_number(text, &def->no_data) ||
           complain("--no-data needs a number, nan or inf, not '%s'", text);
}

/* Gives 0 for neither, and then counts as the library's enums do. */
static bool take_either(const options *given, option_name first, option_name second,
                        int32_t *choice) {
    *choice = option_given(given, first) + 2 * option_given(given, second);
    return *choice < 3 || complain("%s and %s cannot both be given", option_spelling(second),
                                   option_spelling(first));
}

bool map_def_of(const options *given, throng_map_def *def) {
    *def = throng_map_default_def();
    def->has_height_range = option_given(given, OPTION_HEIGHT_RANGE);
    def->height_low = option_point(given, OPTION_HEIGHT_RANGE).x;
    def->height_high = option_point(given, OPTION_HEIGHT_RANGE).y;
    def->cell_size = (float)option_number(given, OPTION_CELL_SIZE, 0);
    def->raw_width = (int32_t)given->values[OPTION_RAW_SIZE].first;
    def->raw_height = (int32_t)given->values[OPTION_RAW_SIZE].second;
    def->raw_bits = option_given(given, OPTION_BITS) ? 8 << option_choice(given, OPTION_BITS) : 0;
    def->paint_path = given->values[OPTION_COSTS].text;
    if (option_given(given, OPTION_ENCODING)) {
        def->encoding =
            (throng_encoding)(THRONG_ENCODING_GREY + option_choice(given, OPTION_ENCODING));
    }
    if (option_given(given, OPTION_WALLS)) {
        take_walls(given->values[OPTION_WALLS].text, def);
    } else if (option_given(given, OPTION_WATER_LEVEL)) {
        def->walls = THRONG_WALLS_NONE; /* water calls for heights */
    }
    int32_t order = 0;
    int32_t sign = 0;
    const bool fine = take_either(given, OPTION_LITTLE_ENDIAN, OPTION_BIG_ENDIAN, &order) &&
                      take_either(given, OPTION_UNSIGNED, OPTION_SIGNED, &sign);
    def->byte_order = (throng_byte_order)order;
    def->sign = (throng_sign)sign;
    return fine && (!option_given(given, OPTION_NO_DATA) ||
                    take_no_data(given->values[OPTION_NO_DATA].text, def));
}

bool map_read(const char *path, const throng_map_def *def, throng_map *map) {
    throng_message message;
    if (!file_succeeded(throng_map_read(path, def, map, &message), &message)) {
        return false;
    }
    for (const char *note = map->notes; *note != '\0'; note += strcspn(note, "\n") + 1) {
        print_complaint("%s: note: %.*s", path, (int)strcspn(note, "\n"), note);
    }
    return true;
}

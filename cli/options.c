#include "cli/options.h"

#include "cli/report.h"
#include "examples/scenes/scenes.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum value_kind {
    FLAG,
    TEXT,
    NUMBER,
    WHOLE,
    PAIR,
    POINT, /* two numbers, or three */
    SIZE,
    CHOICE /* the placeholder lists them, in the order of the matching enum */
} value_kind;

typedef struct option {
    const char *spelling;
    value_kind kind;
    const char *placeholder;
    const char *help;
    double low, high;
} option;

static const option table[OPTION_COUNT] = {
    [OPTION_GOAL] = {"--goal", POINT, "X,Y", "the goal, in cells; X,Y,Z on a mesh", -1e9, 1e9},
    [OPTION_FROM] = {"--from", POINT, "X,Y", "the start, in cells; X,Y,Z on a mesh", -1e9, 1e9},
    [OPTION_TO] = {"--to", POINT, "X,Y", "the goal, in cells; X,Y,Z on a mesh", -1e9, 1e9},
    [OPTION_SCEN] = {"--scen", TEXT, "FILE", "route every row of a Moving AI scenario", 0, 0},
    [OPTION_CORNERS] = {"--corners", FLAG, "", "rows mean top-left corners, not centres", 0, 0},
    [OPTION_METHOD] = {"--method", CHOICE, "flow|hpa|astar|navmesh", "the planner (flow)", 0, 0},
    [OPTION_LAYER] = {"--layer", CHOICE,
                      "height|cost|islands|clearance|portals|integration|flow|los|navmesh",
                      "what to draw; integration, flow and los need --goal", 0, 0},
    [OPTION_SOLVER] = {"--solver", CHOICE, "eikonal|dijkstra", "the tile solver (eikonal)", 0, 0},
    [OPTION_RADIUS] = {"--radius", NUMBER, "R", "the unit's radius, in cells (0)", 0,
                       THRONG_MAX_RADIUS_CELLS},
    [OPTION_SCALE] = {"--scale", WHOLE, "N", "pixels per cell (1)", 1, 256},
    [OPTION_TOLERANCE] = {"--tolerance", NUMBER, "CELLS",
                          "how far a navmesh may simplify walls (0)", 0, 100},
    [OPTION_POINTS] = {"--points", WHOLE, "N", "how many points cross the map (10000)", 1, 1e7},
    [OPTION_TERRAIN_SIZE] = {"--size", SIZE, "WxH", "in cells (500x500)", 1, THRONG_MAX_SIDE},
    [OPTION_SEED] = {"--seed", WHOLE, "N", "the same seed gives the same map (1)", 0, 0x1p64},
    [OPTION_STYLE] = {"--style", CHOICE, "hills|cliffs|maze", "the kind of terrain (hills)", 0, 0},
    [OPTION_OCTAVES] = {"--octaves", WHOLE, "N", "layers of noise (4)", 1, 12},
    [OPTION_FEATURE_SIZE] = {"--feature-size", NUMBER, "CELLS",
                             "from hill to hill, or five rooms of a maze (100)", 4, 1e6},
    [OPTION_BASE] = {"--base", TEXT, "IMAGE", "a heightmap that gives the broad shape", 0, 0},
    [OPTION_WATER] = {"--water", PAIR, "LO,HI", "the water starts at LO, rising to HI", -1e9, 1e9},
    [OPTION_RATE] = {"--rate", NUMBER, "R", "the water's rise and fall, in height a second", 1e-6,
                     1e9},
    [OPTION_LEVELS] = {"--levels", TEXT, "T:H,T:H,...",
                       "any periodic level, instead of --water and --rate", 0, 0},
    [OPTION_SPEED] = {"--speed", NUMBER, "S", "along the ground, in units of height a second", 1e-6,
                      1e9},
    [OPTION_MARGIN] = {"--margin", NUMBER, "M", "how far to stay above the water (0)", 0, 1e9},
    [OPTION_START_TIME] = {"--start-time", NUMBER, "SECONDS", "when the walker sets off (0)", -1e9,
                           1e9},
    [OPTION_NEVER_STOP] = {"--never-stop", FLAG, "", "the walker circles rather than waits", 0, 0},
    [OPTION_FLOOD_COST] = {"--flood-cost", NUMBER, "C",
                           "above 1, prefers ground that never floods (1)", 1, 1000},
    [OPTION_WORK_LIMIT] = {"--work-limit", WHOLE, "N", "give up after this much search (none)", 1,
                           1e18},
    [OPTION_VARIATION] = {"--variation", WHOLE, "N", "any but 0 turns and jitters the scene (0)", 0,
                          UINT32_MAX},
    [OPTION_SCENE_SCALE] = {"--scale", NUMBER, "S", "multiplies the units in armies (1)",
                            SCENE_LEAST_SCALE, SCENE_MOST_SCALE},
    [OPTION_MAP] = {"--map", TEXT, "MAP", "measure on this map alone", 0, 0},
    [OPTION_DATA] = {"--data", TEXT, "FOLDER", "holds maps/Aurora.map and others (../shared/data)",
                     0, 0},
    [OPTION_OUT] = {"--out", TEXT, "PATH", "where to write", 0, 0},
    [OPTION_PICTURE] = {"--picture", TEXT, "F.png", "also draw the result", 0, 0},
    [OPTION_RECORD] = {"--record", TEXT, "F.gif", "also animate it", 0, 0},
    [OPTION_TRACE] = {"--trace", TEXT, "F.csv", "write every unit's position at every tick", 0, 0},
    [OPTION_TRACE_COLUMNS] = {"--trace-columns", TEXT, "LIST",
                              "add any of facing,level,state to the trace", 0, 0},
    [OPTION_HEIGHT_RANGE] = {"--height-range", PAIR, "LO,HI",
                             "heights of sample 0 and the largest sample (mostly walkable)", -1e9,
                             1e9},
    [OPTION_CELL_SIZE] = {"--cell-size", NUMBER, "S",
                          "a cell's side, in units of height (the file's, or 1; 0.3 on a mesh)",
                          1e-6, 1e6},
    [OPTION_MAX_SLOPE] = {"--max-slope", NUMBER, "DEGREES",
                          "steeper cells are blocked (35; 45 on a mesh)", 0, 90},
    [OPTION_SLOPE_COST] = {"--slope-cost", NUMBER, "C", "the cost of the steepest open cell (2)", 1,
                           THRONG_MAX_COST},
    [OPTION_WATER_LEVEL] = {"--water-level", NUMBER, "H", "lower cells are under water (none)",
                            -1e9, 1e9},
    [OPTION_CLASS] = {"--class", CHOICE, "land|amphibious|naval", "how units move (land)", 0, 0},
    [OPTION_COSTS] = {"--costs", TEXT, "IMAGE", "8-bit costs: 0 and 1 are plain, 255 is a wall", 0,
                      0},
    [OPTION_WALLS] = {"--walls", TEXT, "black|white|opaque|none|LIST",
                      "which cells are walls, as a colour or values like 1,4..9; none for heights",
                      0, 0},
    [OPTION_ENCODING] = {"--encoding", CHOICE, "grey|terrain-rgb|terrarium|packed24",
                         "how a colour image holds heights", 0, 0},
    [OPTION_SIGNED] = {"--signed", FLAG, "", "samples of 8 or 16 bits may be negative", 0, 0},
    [OPTION_UNSIGNED] = {"--unsigned", FLAG, "", "they may not, however they look", 0, 0},
    [OPTION_NO_DATA] = {"--no-data", TEXT, "VALUE",
                        "cells with this sample are blocked (-9999 and the like)", 0, 0},
    [OPTION_RAW_SIZE] = {"--size", SIZE, "WxH", "of a raw file (square)", 1, THRONG_MAX_SIDE},
    [OPTION_BITS] = {"--bits", CHOICE, "8|16|32", "per raw sample; 32 is float", 0, 0},
    [OPTION_BIG_ENDIAN] = {"--big-endian", FLAG, "", "raw samples have the high byte first", 0, 0},
    [OPTION_LITTLE_ENDIAN] = {"--little-endian", FLAG, "", "they do not, however they look", 0, 0},
    [OPTION_UNIT_HEIGHT] = {"--unit-height", NUMBER, "H", "the headroom that a floor needs (2)",
                            1e-6, 1e6},
    [OPTION_CLIMB] = {"--climb", NUMBER, "C",
                      "the highest step between floors (0.45 of the unit height)", 0, 1e6},
    [OPTION_DECKS] = {"--decks", WHOLE, "N", "room for a script's decks, in sectors (0)", 0,
                      THRONG_MAX_DECK_SECTORS},
    [OPTION_THREADS] = {"--threads", WHOLE, "N", "worker threads (all cores)", 1,
                        THRONG_MAX_WORKERS},
    [OPTION_SIMD] = {"--simd", CHOICE, "best|scalar|sse2|avx2|neon|simd128",
                     "the instruction set (best)", 0, 0},
    [OPTION_JSON] = {"--json", FLAG, "", "print one JSON object per line", 0, 0},
    [OPTION_HELP] = {"--help", FLAG, "", "print this help", 0, 0},
};

const char *option_spelling(option_name name) {
    return table[name].spelling;
}

/* Reads a number in range that is followed by one of `enders`, or by nothing for "". */
static const char *take_number(const option *spec, const char *text, const char *enders,
                               double *number) {
    char *end = NULL;
    /* Not strtod for whole numbers, which would read 0x10 as sixteen. */
    const bool whole = spec->kind == WHOLE || spec->kind == SIZE;
    errno = 0;
    *number = whole ? (double)strtoull(text, &end, 10) : strtod(text, &end);
    const bool ended = *end == '\0' ? enders[0] == '\0' : strchr(enders, *end) != NULL;
    const bool readable =
        end != text && (!whole || (isdigit((unsigned char)text[0]) && errno == 0));
    return readable && ended && *number >= spec->low && *number <= spec->high ? end + 1 : NULL;
}

static bool read_choice(const char *choices, const char *text, uint64_t *index) {
    for (*index = 0; *choices != '\0'; ++*index) {
        const size_t length = strcspn(choices, "|");
        if (strlen(text) == length && strncmp(choices, text, length) == 0) {
            return true;
        }
        choices += length + (choices[length] == '|');
    }
    return false;
}

static bool read_value(const option *spec, const char *text, option_value *value) {
    value->text = text;
    if (spec->kind == TEXT) {
        return text[0] != '\0' || complain("%s needs a value", spec->spelling);
    }
    if (spec->kind == CHOICE) {
        return read_choice(spec->placeholder, text, &value->whole) ||
               complain("%s must be %s, not '%s'", spec->spelling, spec->placeholder, text);
    }
    const char *enders = spec->kind == PAIR || spec->kind == POINT ? ","
                         : spec->kind == SIZE                      ? "xX"
                                                                   : "";
    const char *rest = take_number(spec, text, enders, &value->first);
    if (rest != NULL && enders[0] != '\0') {
        value->has_third = spec->kind == POINT && strchr(rest, ',') != NULL;
        rest = take_number(spec, rest, value->has_third ? "," : "", &value->second);
    }
    if (rest != NULL && value->has_third) {
        rest = take_number(spec, rest, "", &value->third);
    }
    value->whole = spec->kind == WHOLE ? strtoull(text, NULL, 10) : 0;
    return rest != NULL ||
           complain("%s needs %s, with %snumbers from %g to %g, not '%s'", spec->spelling,
                    spec->placeholder, spec->kind == WHOLE || spec->kind == SIZE ? "whole " : "",
                    spec->low, spec->high, text);
}

static option_name find_option(uint64_t allowed, const char *word, size_t length) {
    if (strcmp(word, "-h") == 0) {
        return OPTION_HELP;
    }
    option_name name = 0;
    while (name < OPTION_COUNT &&
           ((allowed >> name & 1) == 0 || strlen(table[name].spelling) != length ||
            strncmp(table[name].spelling, word, length) != 0)) {
        name++;
    }
    return name;
}

/* Takes "--name", "--name value" or "--name=value", and moves past it. */
static bool take_option(options *parsed, uint64_t allowed, char *const *words, int32_t count,
                        int32_t *index) {
    const char *word = words[(*index)++];
    const size_t length = strcspn(word, "=");
    const option_name name = find_option(allowed, word, length);
    if (name == OPTION_COUNT) {
        return complain("unknown option '%.*s'; see --help", (int)length, word);
    }
    const option *spec = &table[name];
    if (spec->kind == FLAG) {
        parsed->values[name].text = word;
        return word[length] == '\0' || complain("%s takes no value", spec->spelling);
    }
    if (word[length] == '=') {
        return read_value(spec, word + length + 1, &parsed->values[name]);
    }
    if (*index == count) {
        return complain("%s needs %s", spec->spelling, spec->placeholder);
    }
    return read_value(spec, words[(*index)++], &parsed->values[name]);
}

bool options_parse(options *parsed, uint64_t allowed, char *const *words, int32_t count) {
    *parsed = (options){0};
    for (int32_t index = 0; index < count;) {
        if (words[index][0] == '-' && words[index][1] != '\0') {
            if (!take_option(parsed, allowed, words, count, &index)) {
                return false;
            }
        } else if (parsed->operand_count < MOST_OPERANDS) {
            parsed->operands[parsed->operand_count++] = words[index++];
        } else {
            return complain("too many arguments");
        }
    }
    return true;
}

bool options_require(const options *parsed, uint64_t required) {
    for (option_name name = 0; name < OPTION_COUNT; name++) {
        if ((required >> name & 1) != 0 && !option_given(parsed, name)) {
            return complain("%s %s is needed", table[name].spelling, table[name].placeholder);
        }
    }
    return true;
}

void options_print_help(FILE *stream, uint64_t allowed) {
    enum {
        HELP_COLUMN = 28
    };
    for (option_name name = 0; name < OPTION_COUNT; name++) {
        if ((allowed >> name & 1) != 0) {
            const int used =
                fprintf(stream, "  %s %s", table[name].spelling, table[name].placeholder);
            const bool fits = used < HELP_COLUMN;
            (void)fprintf(stream, "%s%*s%s\n", fits ? "" : "\n", HELP_COLUMN - (fits ? used : 0),
                          "", table[name].help);
        }
    }
}

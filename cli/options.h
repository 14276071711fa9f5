/* The command line, parsed. One table describes every option, for parsing and for help. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "throng/throng.h"

#include <stdio.h>

typedef enum option_name {
    OPTION_GOAL,
    OPTION_FROM,
    OPTION_TO,
    OPTION_SCEN,
    OPTION_CORNERS,
    OPTION_METHOD,
    OPTION_LAYER,
    OPTION_SOLVER,
    OPTION_RADIUS,
    OPTION_SCALE,
    OPTION_TOLERANCE,
    OPTION_POINTS,
    OPTION_TERRAIN_SIZE,
    OPTION_SEED,
    OPTION_STYLE,
    OPTION_OCTAVES,
    OPTION_FEATURE_SIZE,
    OPTION_BASE,
    OPTION_WATER,
    OPTION_RATE,
    OPTION_LEVELS,
    OPTION_SPEED,
    OPTION_MARGIN,
    OPTION_START_TIME,
    OPTION_NEVER_STOP,
    OPTION_FLOOD_COST,
    OPTION_WORK_LIMIT,
    OPTION_VARIATION,
    OPTION_SCENE_SCALE,
    OPTION_MAP,
    OPTION_DATA,
    OPTION_OUT,
    OPTION_PICTURE,
    OPTION_RECORD,
    OPTION_TRACE,
    OPTION_TRACE_COLUMNS,
    OPTION_HEIGHT_RANGE,
    OPTION_CELL_SIZE,
    OPTION_MAX_SLOPE,
    OPTION_SLOPE_COST,
    OPTION_WATER_LEVEL,
    OPTION_CLASS,
    OPTION_COSTS,
    OPTION_WALLS,
    OPTION_ENCODING,
    OPTION_SIGNED,
    OPTION_UNSIGNED,
    OPTION_NO_DATA,
    OPTION_RAW_SIZE,
    OPTION_BITS,
    OPTION_BIG_ENDIAN,
    OPTION_LITTLE_ENDIAN,
    OPTION_UNIT_HEIGHT,
    OPTION_CLIMB,
    OPTION_DECKS,
    OPTION_THREADS,
    OPTION_SIMD,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_COUNT
} option_name;

/* A set of options. */
#define WITH(name) (UINT64_C(1) << OPTION_##name)
#define WITH_TERRAIN (WITH(THREADS) - WITH(HEIGHT_RANGE))
#define WITH_MACHINE (WITH(THREADS) | WITH(SIMD))

typedef struct option_value {
    const char *text; /* NULL if the option was not given */
    double first, second, third;
    bool has_third;
    uint64_t whole; /* a whole number, or the index of a choice */
} option_value;

enum {
    MOST_OPERANDS = 64
};

typedef struct options {
    option_value values[OPTION_COUNT];
    const char *operands[MOST_OPERANDS];
    int32_t operand_count;
} options;

/* Complains and returns false on bad usage. */
bool options_parse(options *parsed, uint64_t allowed, char *const *words, int32_t count);
bool options_require(const options *parsed, uint64_t required);
void options_print_help(FILE *stream, uint64_t allowed);
const char *option_spelling(option_name name);

static inline bool option_given(const options *parsed, option_name name) {
    return parsed->values[name].text != NULL;
}

static inline double option_number(const options *parsed, option_name name, double otherwise) {
    return option_given(parsed, name) ? parsed->values[name].first : otherwise;
}

/* The first choice is the default. */
static inline int32_t option_choice(const options *parsed, option_name name) {
    return (int32_t)parsed->values[name].whole;
}

static inline throng_vec2 option_point(const options *parsed, option_name name) {
    return (throng_vec2){(float)parsed->values[name].first, (float)parsed->values[name].second};
}

#endif

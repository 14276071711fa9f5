/* The throng command: picks a command, checks its arguments and runs it. */
#include "cli/commands.h"

#include <errno.h>
#include <string.h>

typedef struct command {
    const char *name;
    const char *usage;
    const char *summary;
    command_function *run;
    int32_t least_operands, most_operands;
    uint64_t required, optional;
} command;

#define WITH_WORLD (WITH_TERRAIN | WITH_MACHINE)

static const command commands[] = {
    {"info", "MAP", "describe a map, and the settings used to read it", run_info, 1, 1, 0,
     WITH_WORLD | WITH(RADIUS)},
    {"field", "MAP --goal X,Y --out F.npy", "write every cell's cost to a goal", run_field, 1, 1,
     WITH(GOAL) | WITH(OUT), WITH_WORLD | WITH(SOLVER) | WITH(RADIUS)},
    {"route", "MAP (--from X,Y --to X,Y | --scen FILE)", "find routes", run_route, 1, 1, 0,
     WITH_WORLD | WITH(FROM) | WITH(TO) | WITH(SCEN) | WITH(CORNERS) | WITH(METHOD) | WITH(SOLVER) |
         WITH(RADIUS) | WITH(TOLERANCE) | WITH(PICTURE) | WITH(SCALE)},
    {"image", "MAP --layer L --out F.png", "draw a layer of the map or of a field", run_image, 1, 1,
     WITH(LAYER) | WITH(OUT),
     WITH_WORLD | WITH(GOAL) | WITH(TOLERANCE) | WITH(SCALE) | WITH(SOLVER) | WITH(RADIUS)},
    {"terrain", "--out F.png|F.pgm|F.raw", "generate a 16-bit heightmap", run_terrain, 0, 0,
     WITH(OUT),
     WITH(TERRAIN_SIZE) | WITH(SEED) | WITH(STYLE) | WITH(OCTAVES) | WITH(FEATURE_SIZE) |
         WITH(BASE) | WITH(THREADS)},
    {"tide", "MAP --from X,Y --to X,Y --water LO,HI --rate R --speed S",
     "find a timed route over ground that floods", run_tide, 1, 1,
     WITH(FROM) | WITH(TO) | WITH(SPEED),
     WITH_WORLD | WITH(WATER) | WITH(RATE) | WITH(LEVELS) | WITH(MARGIN) | WITH(START_TIME) |
         WITH(NEVER_STOP) | WITH(FLOOD_COST) | WITH(WORK_LIMIT) | WITH(PICTURE) | WITH(SCALE)},
    {"demo", "[MAP] [--out FOLDER]", "take many points across a map, with timings and pictures",
     run_demo, 0, 1, 0, WITH_WORLD | WITH(OUT) | WITH(POINTS) | WITH(SEED) | WITH(SOLVER)},
    {"sim", "SCRIPT [--trace F.csv]", "run a script of units and orders", run_sim, 1, 1, 0,
     WITH_MACHINE | WITH(TRACE) | WITH(TRACE_COLUMNS)},
    {"scene", "[NAME]", "play a crowd scene and judge it, or list the scenes", run_scene, 0, 1, 0,
     WITH_MACHINE | WITH(VARIATION) | WITH(SCENE_SCALE) | WITH(RECORD) | WITH(PICTURE)},
    {"bench", "[NAME...]", "measure speed and memory", run_bench, 0, MOST_OPERANDS, 0,
     WITH_WORLD | WITH(MAP) | WITH(DATA) | WITH(OUT)},
};

enum {
    COMMAND_COUNT = sizeof commands / sizeof commands[0]
};

static void print_overview(FILE *stream) {
    (void)fputs("Usage: throng COMMAND [ARGUMENTS]\n\n", stream);
    for (int32_t index = 0; index < COMMAND_COUNT; index++) {
        (void)fprintf(stream, "  %-9s%s\n", commands[index].name, commands[index].summary);
    }
    (void)fputs(
        "\nMAP is a heightmap, an obstacle mask, a CSV grid, a Moving AI .map or an .obj mesh.\n"
        "Positions are in cells: x right, y down.\n"
        "'throng COMMAND --help' lists a command's options.\n",
        stream);
}

static bool check_operands(const command *chosen, const options *given) {
    if (given->operand_count > chosen->most_operands) {
        return complain("unexpected argument '%s'; usage: throng %s %s",
                        given->operands[chosen->most_operands], chosen->name, chosen->usage);
    }
    return given->operand_count >= chosen->least_operands ||
           complain("a file is needed; usage: throng %s %s", chosen->name, chosen->usage);
}

static exit_code run_command(const command *chosen, char *const *words, int32_t count) {
    const uint64_t allowed = chosen->required | chosen->optional | WITH(JSON) | WITH(HELP);
    options given;
    if (!options_parse(&given, allowed, words, count)) {
        return EXIT_BAD_INPUT;
    }
    if (option_given(&given, OPTION_HELP)) {
        printf("throng %s: %s\n\nUsage: throng %s %s [OPTIONS]\n\n", chosen->name, chosen->summary,
               chosen->name, chosen->usage);
        options_print_help(stdout, allowed);
        return EXIT_RAN;
    }
    if (!check_operands(chosen, &given) || !options_require(&given, chosen->required)) {
        return EXIT_BAD_INPUT;
    }
    world scene = {0};
    const exit_code code = chosen->run(&given, &scene);
    world_close(&scene);
    return code;
}

static exit_code dispatch(char *const *words, int32_t count) {
    if (count == 0) {
        print_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    for (int32_t index = 0; index < COMMAND_COUNT; index++) {
        if (strcmp(words[0], commands[index].name) == 0) {
            return run_command(&commands[index], words + 1, count - 1);
        }
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("throng %s\n", THRONG_VERSION);
        return EXIT_RAN;
    }
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
        strcmp(words[0], "help") == 0) {
        print_overview(stdout);
        return EXIT_RAN;
    }
    return exit_for(complain("unknown command '%s'; see throng --help", words[0]));
}

static int run_and_flush(int argument_count, char **arguments) {
    const exit_code code = dispatch(arguments + 1, argument_count - 1);
    if (fflush(stdout) != 0 || ferror(stdout) != 0) {
        return (int)exit_for(complain("cannot write the results: %s", strerror(errno)));
    }
    return (int)code;
}

int main(int argument_count, char **arguments) {
    return run_in_utf8(run_and_flush, argument_count, arguments);
}

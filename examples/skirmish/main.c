/* Plays the skirmish with no window, prints the score, and draws how it ends. */
#include "examples/skirmish/rules.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    PIXELS_PER_CELL = 6,
    MOST_SECONDS = 86400,
    UNITS_PER_ROUTE = 7
};

static void print_score(const skirmish *game) {
    static const char *const names[] = {"workers", "swordsmen", "archers", "tanks", "flyers"};
    const skirmish_score *score = &game->state->score;
    printf("%d ore harvested\n%d workshops built, %d refused\n%d recruits trained, %d rallied\n",
           (int)score->ore_harvested, (int)score->workshops_built, (int)score->workshops_refused,
           (int)score->recruits_trained, (int)score->recruits_rallied);
    for (int32_t kind = 0; kind < SKIRMISH_KINDS; kind++) {
        printf("%s: %d kills, %d deaths\n", names[kind], (int)score->kills[kind],
               (int)score->deaths[kind]);
    }
    printf("hash %016" PRIx64 "\n", skirmish_hash(game));
}

static void draw_units(const skirmish *game, const throng_draw *draw) {
    for (int32_t index = 0; index < game->state->unit_count; index++) {
        const skirmish_unit *unit = &game->state->units[index];
        if (unit->task == SKIRMISH_DEAD) {
            continue;
        }
        throng_colour colour = skirmish_colour(unit);
        skirmish_require(throng_draw_units(draw, game->world.crowd, &unit->handle, 1, colour));
        if (index % UNITS_PER_ROUTE == 0) {
            colour.alpha = 70;
            skirmish_require(throng_draw_routes(draw, game->world.crowd, game->search,
                                                &unit->handle, 1, colour));
        }
    }
}

static bool write_picture(const skirmish *game, const char *path) {
    throng_image *image = NULL;
    skirmish_require(throng_image_create(game->world.grid, PIXELS_PER_CELL, &image));
    const throng_draw draw = throng_image_draw(image);
    skirmish_require(throng_draw_grid(&draw, game->world.grid, 0, THRONG_GRID_VIEW_TERRAIN));
    skirmish_draw_scenery(game, &draw);
    draw_units(game, &draw);
    throng_message message;
    const bool is_written = throng_image_write(path, image, &message) == THRONG_OK;
    if (!is_written) {
        (void)fprintf(stderr, "skirmish: %s\n", message.text);
    }
    throng_image_destroy(image);
    return is_written;
}

/* −1 unless the word is a whole number from 0 to `most`. */
static int32_t read_number(const char *word, int32_t most) {
    char *end = NULL;
    const long number = strtol(word, &end, 10);
    return end != word && *end == '\0' && number >= 0 && number <= most ? (int32_t)number : -1;
}

int main(int count, char **words) {
    const int32_t seconds = count == 3 || count == 4 ? read_number(words[2], MOST_SECONDS) : -1;
    skirmish *game = seconds < 0 ? NULL
                                 : skirmish_create(read_number(words[1], SKIRMISH_MOST_UNITS),
                                                   (throng_runtime){0});
    if (game == NULL) {
        (void)fprintf(stderr,
                      "Usage: throng-skirmish UNITS SECONDS [PICTURE.png]\n"
                      "UNITS is from %d to %d.\n",
                      SKIRMISH_FEWEST_UNITS, SKIRMISH_MOST_UNITS);
        return 2;
    }
    while (game->state->tick < seconds * SECOND) {
        skirmish_tick(game);
    }
    print_score(game);
    const bool succeeded = count == 3 || write_picture(game, words[3]);
    skirmish_destroy(game);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

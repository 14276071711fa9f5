/* The script's edits: named obstacles and gates, and links. */
#include "cli/sim.h"

#include <string.h>

static block *find_block(const sim *run, const char *word) {
    for (int32_t index = 0; index < run->block_count; index++) {
        if (strcmp(run->blocks[index].title.text, word) == 0) {
            return &run->blocks[index];
        }
    }
    return NULL;
}

/* A team has the number of one of its players. */
static bool open_to_owner(const sim *run, const block *gate) {
    return gate->owner == NO_PLAYER ||
           succeeded(
               throng_grid_set_gate(run->scene->grid, gate->obstacle, team_of(run, gate->owner), 0),
               "open a gate");
}

bool open_gates(const sim *run) {
    bool fine = true;
    for (int32_t index = 0; fine && index < run->block_count; index++) {
        fine = open_to_owner(run, &run->blocks[index]);
    }
    return fine;
}

static bool read_block_setting(const char *word, bool *is_opaque, int32_t *owner) {
    const char *value = setting_of(word, "opaque");
    if (value != NULL) {
        return read_flag(value, "opaque", is_opaque);
    }
    value = setting_of(word, "open");
    return value != NULL ? read_whole(value, "open", 0, THRONG_MAX_PLAYERS - 1, owner)
                         : complain("unknown setting '%s'", word);
}

bool do_block(sim *run, line given) {
    static const char *const labels[4] = {"X0", "Y0", "X1", "Y1"};
    int32_t edges[4] = {0};
    block made = {.owner = NO_PLAYER};
    bool fine = read_name(given.words[0], &made.title) &&
                (find_block(run, given.words[0]) == NULL ||
                 complain("there is already a block called '%s'", given.words[0]));
    for (int32_t index = 0; fine && index < 4; index++) {
        fine = read_whole(given.words[index + 1], labels[index],
                          index < 2 ? -1e6 : edges[index - 2], 1e6, &edges[index]);
    }
    bool is_opaque = true;
    for (int32_t index = 5; fine && index < given.count; index++) {
        fine = read_block_setting(given.words[index], &is_opaque, &made.owner);
    }
    const throng_shape shape =
        throng_shape_rectangle((throng_vec2){(float)edges[0], (float)edges[1]},
                               (throng_vec2){(float)edges[2], (float)edges[3]});
    if (!fine || !resize(&run->blocks, run->block_count + 1, sizeof made) ||
        !succeeded(throng_grid_add_obstacle(run->scene->grid, shape, &made.obstacle), "block") ||
        !succeeded(throng_grid_set_obstacle_opaque(run->scene->grid, made.obstacle, is_opaque),
                   "block") ||
        !open_to_owner(run, &made)) {
        return false;
    }
    run->blocks[run->block_count++] = made;
    throng_grid_update(run->scene->grid);
    return true;
}

bool do_unblock(sim *run, line given) {
    block *found = find_block(run, given.words[0]);
    if (found == NULL) {
        return complain("there is no block called '%s'", given.words[0]);
    }
    const throng_status status = throng_grid_remove_obstacle(run->scene->grid, found->obstacle);
    *found = run->blocks[--run->block_count];
    throng_grid_update(run->scene->grid);
    return succeeded(status, "unblock");
}

static bool read_link_setting(const char *word, throng_link_def *def) {
    const char *value = setting_of(word, "seconds");
    if (value != NULL) {
        return read_real(value, "seconds", 0, 1e6, &def->seconds);
    }
    value = setting_of(word, "cost");
    if (value != NULL) {
        return read_real(value, "cost", 1, 1e6, &def->cost);
    }
    value = setting_of(word, "back");
    return value != NULL ? read_flag(value, "back", &def->two_way)
                         : complain("unknown setting '%s'", word);
}

bool do_link(sim *run, line given) {
    throng_link_def def = throng_link_default_def();
    bool fine =
        read_place(run, given.words, &def.from) && read_place(run, given.words + 2, &def.to);
    for (int32_t index = 4; fine && index < given.count; index++) {
        fine = read_link_setting(given.words[index], &def);
    }
    throng_link link;
    fine = fine && succeeded(throng_grid_add_link(run->scene->grid, &def, &link), "link");
    throng_grid_update(run->scene->grid);
    return fine;
}

/* Rows for fog of war. */
#include "bench/peers.h"

#include <stdlib.h>

enum {
    VIEWERS = PEER_VIEWERS,
    PLAYERS = 8,
    RANGE = 16,
    SQUAD = 50
};

typedef struct fog_trial {
    const scene *place;
    throng_fog *fog;
    throng_viewer viewers[VIEWERS];
    throng_vec2 positions[VIEWERS];
    throng_cell headings[VIEWERS];

    const sight_peer *peer;
    void *peer_state;
} fog_trial;

static bool is_open(const scene *place, throng_vec2 point) {
    throng_cell cell;
    throng_cell_info info;
    return throng_grid_cell_at(place->stage.grid, point, &cell) == THRONG_OK &&
           throng_grid_describe_cell(place->stage.grid, 0, cell, &info) == THRONG_OK &&
           info.island != 0;
}

/* Every viewer steps to a neighbouring cell, turning where a wall is in its way. */
static void wander(void *state, int32_t trial) {
    (void)trial;
    fog_trial *trials = state;
    for (int32_t index = 0; index < VIEWERS; index++) {
        throng_cell *heading = &trials->headings[index];
        for (int32_t turn = 0; turn < 8; turn++) {
            const throng_vec2 next = {trials->positions[index].x + (float)heading->x,
                                      trials->positions[index].y + (float)heading->y};
            if (is_open(trials->place, next)) {
                trials->positions[index] = next;
                break;
            }
            const throng_cell turned = {heading->x - heading->y, heading->x + heading->y};
            *heading =
                (throng_cell){(turned.x > 0) - (turned.x < 0), (turned.y > 0) - (turned.y < 0)};
        }
    }
}

static void update_fog(void *state, int32_t trial) {
    (void)trial;
    fog_trial *trials = state;
    MUST(throng_fog_move_viewers(trials->fog, trials->viewers, trials->positions, VIEWERS));
    throng_fog_update(trials->fog);
}

static void check_fog(void *state, int32_t trial) {
    (void)trial;
    const fog_trial *trials = state;
    insist(throng_fog_describe(trials->fog).viewers_redone == VIEWERS, "every viewer was redone");
}

static void place_peer(void *state, int32_t trial) {
    (void)trial;
    const fog_trial *trials = state;
    for (int32_t index = 0; index < VIEWERS; index++) {
        const throng_cell cell = {(int32_t)trials->positions[index].x,
                                  (int32_t)trials->positions[index].y};
        trials->peer->stand_at(trials->peer_state, index, cell);
    }
}

static void cast_peer(void *state, int32_t trial) {
    (void)trial;
    const fog_trial *trials = state;
    for (int32_t index = 0; index < VIEWERS; index++) {
        trials->peer->look(trials->peer_state, index);
    }
}

/* A flood sees all that lines do, save for grazed corners. */
static void check_peer(void *state, int32_t trial) {
    const fog_trial *trials = state;
    const int32_t viewer = trial * 701 % VIEWERS;
    const throng_vec2 eye = trials->positions[viewer];
    int32_t theirs = 0;
    int32_t both = 0;
    for (int32_t y = -RANGE; y <= RANGE; y++) {
        for (int32_t x = -RANGE; x <= RANGE; x++) {
            const throng_vec2 point = {eye.x + (float)x, eye.y + (float)y};
            const bool seen = is_open(trials->place, point) &&
                              trials->peer->sees(trials->peer_state, viewer, (throng_cell){x, y});
            theirs += seen;
            both += seen && throng_fog_seen_by(trials->fog, point) != 0;
        }
    }
    insist(theirs > 0 && both * 10 >= theirs * 9, "we see what the peer sees");
}

static void add_viewers(fog_trial *trials, throng_sight sight) {
    places picker = trials->place->picker;
    throng_vec2 camp = {0, 0};
    for (int32_t index = 0; index < VIEWERS; index++) {
        const int32_t squad = index / SQUAD;
        camp = index % SQUAD == 0 ? scene_position(trials->place, squad) : camp;
        /* The peer knows nothing of heights, so against it no ground is above the eye. */
        const throng_viewer_def def = {places_near(&picker, camp, 8),
                                       RANGE,
                                       trials->peer != NULL ? 1e6F : 2,
                                       squad % PLAYERS,
                                       sight,
                                       0};
        trials->positions[index] = def.position;
        trials->headings[index] = (throng_cell){squad % 2 * 2 - 1, squad % 3 - 1};
        MUST(throng_fog_add_viewer(trials->fog, &def, &trials->viewers[index]));
    }
}

/* The time per viewer, when 10,000 in squads of 50 all move. */
static result measure_fog(scene *place, throng_sight sight, const sight_peer *peer) {
    fog_trial *trials = bench_allocate(1, sizeof *trials);
    trials->place = place;
    trials->peer = peer;
    MUST(throng_fog_create(place->stage.grid, NULL, &trials->fog));
    add_viewers(trials, sight);
    trials->peer_state = peer != NULL ? peer->open(place, RANGE) : NULL;
    result outcome = race(
        (contestant){trials, wander, update_fog, check_fog},
        (contestant){trials, place_peer, peer != NULL ? cast_peer : NULL, check_peer}, 11, VIEWERS);
    if (peer != NULL) {
        outcome.peer = peer->name;
        peer->close(trials->peer_state);
    }
    throng_fog_destroy(trials->fog);
    free(trials);
    return outcome;
}

result row_fog(scene *place, int32_t setting) {
    return measure_fog(place, (throng_sight)setting, find_sight_peer());
}

result row_fog_hills(scene *place, int32_t setting) {
    return measure_fog(place, (throng_sight)setting, NULL);
}

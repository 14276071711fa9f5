/* Rows for crowds. */
#include "bench/army.h"
#include "bench/peers.h"

#include <math.h>

enum {
    TIMED_TICKS = 101,
    ERRAND_TICKS = 40, /* between one unit's orders */
    ERRAND_REACH = 60
};

typedef struct rival {
    const crowd_peer *peer;
    void *mesh, *crowd;
} rival;

static void rival_tick(void *state, int32_t trial) {
    (void)trial;
    const rival *other = state;
    other->peer->step(other->crowd, 0.05F);
}

static void raise_rival(rival *other, const scene *place, const army *host) {
    other->mesh = find_mesh_peer()->build(place);
    other->crowd = other->peer->open(other->mesh, host->count);
    for (int32_t index = 0; index < host->count; index++) {
        other->peer->add(other->crowd, host->journeys[index].start, host->journeys[index].goal);
    }
}

static void disband_rival(const rival *other, int32_t count) {
    int32_t moving = 0;
    for (int32_t index = 0; index < count; index++) {
        const throng_vec2 velocity = other->peer->velocity(other->crowd, index);
        moving += hypotf(velocity.x, velocity.y) > 0.1F;
    }
    insist(moving > count / 2, "the peer's units are moving");
    other->peer->close(other->crowd);
    find_mesh_peer()->close(other->mesh);
}

static result race_crowds(const scene *place, army host, const crowd_peer *peer) {
    rival other = {.peer = peer};
    if (peer != NULL) {
        raise_rival(&other, place, &host);
        for (int32_t tick = 0; tick < ARMY_WARMING_TICKS; tick++) {
            rival_tick(&other, tick);
        }
    }
    result outcome =
        race_peer((contestant){&host, NULL, army_tick, NULL}, "DetourCrowd",
                  (contestant){peer != NULL ? &other : NULL, NULL, rival_tick, NULL}, TIMED_TICKS);
    outcome.shows_worst = true;
    outcome.extra_name = "share_moving";
    outcome.extra = army_share_moving(&host);
    insist(outcome.extra > 0.5, "our units are moving");
    if (peer != NULL) {
        disband_rival(&other, host.count);
    }
    disband_army(&host);
    return outcome;
}

result row_crowd(scene *place, int32_t setting) {
    return race_crowds(place, raise_army(place, setting), find_crowd_peer());
}

static result row_crowd_on(scene *place, int32_t count, int32_t threads,
                           army (*raise_host)(scene *, int32_t)) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, army_map_side(count), threads);
    return race_crowds(place, raise_host(place, count), NULL);
}

result row_crowd_sized(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 1, raise_army);
}

result row_crowd_threads(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 2, raise_army);
}

result row_crowd_mixed(scene *place, int32_t setting) {
    return row_crowd_on(place, setting, 2, raise_mixed_army);
}

/* Units scattered over the map, which take turns to get a goal each. The peer gets the same. */
typedef struct errands {
    scene *place;
    army host;
    rival other;
    size_t bytes, most_bytes;
} errands;

static void choose_errands(void *state, int32_t tick) {
    errands *game = state;
    for (int32_t index = tick % ERRAND_TICKS; index < game->host.count; index += ERRAND_TICKS) {
        throng_vec2 position;
        MUST(throng_crowd_read(game->host.crowd, &game->host.units[index], 1, &position, NULL,
                               NULL));
        game->host.journeys[index].goal = places_near(&game->place->picker, position, ERRAND_REACH);
    }
}

static void run_errands(void *state, int32_t tick) {
    errands *game = state;
    for (int32_t index = tick % ERRAND_TICKS; index < game->host.count; index += ERRAND_TICKS) {
        send_units(&game->host, index, 1, game->host.journeys[index].goal);
    }
    army_tick_within(&game->host, GAME_BUDGET);
    game->most_bytes = game->bytes > game->most_bytes ? game->bytes : game->most_bytes;
}

static void run_rival_errands(void *state, int32_t tick) {
    errands *game = state;
    for (int32_t index = tick % ERRAND_TICKS; index < game->host.count; index += ERRAND_TICKS) {
        game->other.peer->send(game->other.crowd, index, game->host.journeys[index].goal);
    }
    rival_tick(&game->other, tick);
}

/* The memory is all but the map's, at its highest. */
result row_own_goals(scene *place, int32_t setting) {
    errands game = {.place = place, .other.peer = find_crowd_peer()};
    count_scene_bytes(place, &game.bytes);
    insist(world_prepare_portals(&place->stage), "portals can be built");
    const size_t map_bytes = game.bytes;
    game.host = begin_army(place, setting);
    while (game.host.count < setting) {
        enlist(&game.host, places_near(&place->picker, scene_position(place, game.host.count), 20),
               0);
    }
    const bool has_rival = game.other.peer != NULL;
    if (has_rival) {
        raise_rival(&game.other, place, &game.host);
    }
    const contestant ours = {&game, choose_errands, run_errands, NULL};
    const contestant theirs = {has_rival ? &game : NULL, NULL, run_rival_errands, NULL};
    /* The first race only warms up. Each runs whole rounds of orders, its untimed tick included. */
    (void)race_peer(ours, "DetourCrowd", theirs, 2 * ERRAND_TICKS - 1);
    result outcome = race_peer(ours, "DetourCrowd", theirs, 4 * ERRAND_TICKS - 1);
    outcome.shows_worst = true;
    outcome.extra_name = "bytes_per_unit";
    outcome.extra = (double)(game.most_bytes - map_bytes) / setting;
    outcome.second_name = "mean_us";
    outcome.second = outcome.ours.mean;
    insist(army_share_moving(&game.host) > 0.5, "our units are moving");
    if (has_rival) {
        disband_rival(&game.other, setting);
    }
    disband_army(&game.host);
    world_close(&place->stage); /* while its count still exists */
    return outcome;
}

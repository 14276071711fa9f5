/* The kinds of unit, and keeping the game's record of each in step with the crowd and the fog. */
#include "examples/skirmish/rules.h"

enum {
    GROUND = 1 << LAYER_SOLDIERS | 1 << LAYER_WORKERS,
    AIR = 1 << LAYER_AIR,
    PREY = 1 << LAYER_WORKERS | AIR, /* flyers leave soldiers alone */
    ANYTHING = GROUND | AIR
};

/* clang-format off */
const unit_type skirmish_types[SKIRMISH_KINDS] = {
    /*                      radius speed turn sight layer           cost health targets   range knock damage reload */
    [SKIRMISH_WORKER]    = {0.7F,  8,    0,   14,   LAYER_WORKERS,  0,   40,    AIR,      10,   0,    2,     20},
    [SKIRMISH_SWORDSMAN] = {0.8F,  8,    0,   22,   LAYER_SOLDIERS, 1,   100,   GROUND,   0.6F, 0,    12,    20},
    [SKIRMISH_ARCHER]    = {0.7F,  7,    0,   26,   LAYER_SOLDIERS, 2,   50,    ANYTHING, 12,   0,    5,     30},
    [SKIRMISH_TANK]      = {1.7F,  6,    2,   26,   LAYER_SOLDIERS, 5,   300,   GROUND,   16,   6,    30,    60},
    [SKIRMISH_FLYER]     = {1.1F,  12,   4,   30,   LAYER_AIR,      3,   70,    PREY,     8,    0,    6,     20}};
/* clang-format on */

/* The crowd opens a team's gates to its units by itself. Other calls are told by the class. */
throng_mover skirmish_mover(skirmish_kind kind, int32_t player) {
    return (throng_mover){kind == SKIRMISH_FLYER ? THRONG_FLYING_CLASS
                                                 : THRONG_TEAM_CLASS(0, player),
                          skirmish_types[kind].radius};
}

static void add_to_crowd(skirmish *game, skirmish_unit *unit) {
    const unit_type *type = &skirmish_types[unit->kind];
    throng_unit_def def = throng_unit_default_def();
    def.position = unit->position;
    def.player = skirmish_player(unit->base);
    def.mover = skirmish_mover(unit->kind, def.player);
    def.speed = type->speed;
    def.acceleration = 5 * type->speed;
    def.facing = (throng_vec2){def.player == 0 ? 1 : -1, 0};
    def.turn_rate = type->turn_rate;
    def.collision_layer = type->layer;
    def.passes_friends = unit->kind == SKIRMISH_WORKER ? 1U << LAYER_WORKERS : 0;
    def.priority = unit->kind == SKIRMISH_TANK ? 1 : 0;
    def.user = (uint64_t)(unit - game->state->units);
    skirmish_require(throng_crowd_add_unit(game->world.crowd, &def, &unit->handle));
}

static void add_to_fog(skirmish *game, skirmish_unit *unit) {
    throng_viewer_def def = throng_viewer_default_def();
    def.position = unit->position;
    def.player = skirmish_player(unit->base);
    def.range = skirmish_types[unit->kind].sight;
    def.sight = unit->kind == SKIRMISH_FLYER ? THRONG_SIGHT_FLYING : THRONG_SIGHT_FLOOD;
    skirmish_require(throng_fog_add_viewer(game->world.fog, &def, &unit->eyes));
}

void skirmish_spawn(skirmish *game, skirmish_unit *unit, throng_vec2 near) {
    *unit = (skirmish_unit){
        .kind = unit->kind, .base = unit->base, .health = skirmish_types[unit->kind].health};
    const throng_mover mover = skirmish_mover(unit->kind, skirmish_player(unit->base));
    skirmish_require(throng_crowd_find_room(game->world.crowd, mover, near, 1, &unit->position));
    add_to_crowd(game, unit);
    add_to_fog(game, unit);
}

void skirmish_bury(skirmish *game, skirmish_unit *unit) {
    skirmish_require(throng_crowd_remove_unit(game->world.crowd, unit->handle));
    skirmish_require(throng_fog_remove_viewer(game->world.fog, unit->eyes));
    unit->task = SKIRMISH_DEAD;
    game->state->score.deaths[unit->kind]++;
}

void skirmish_add_to_batch(skirmish_batch *batch, skirmish_unit *unit) {
    batch->units[batch->count] = unit;
    batch->handles[batch->count] = unit->handle;
    batch->eyes[batch->count] = unit->eyes;
    batch->count++;
}

/* Units that are sent to one goal share a route, though each is sent by a call of its own. */
void skirmish_send(skirmish *game, const skirmish_unit *unit, throng_goal goal) {
    throng_order_def order = throng_order_default_def();
    order.goal = goal;
    skirmish_require(throng_crowd_move(game->world.crowd, &unit->handle, 1, &order));
}

void skirmish_track_units(skirmish *game) {
    skirmish_batch *living = &game->batch;
    living->count = 0;
    for (int32_t index = 0; index < game->state->unit_count; index++) {
        if (game->state->units[index].task != SKIRMISH_DEAD) {
            skirmish_add_to_batch(living, &game->state->units[index]);
        }
    }
    skirmish_require(throng_crowd_read(game->world.crowd, living->handles, living->count,
                                       living->positions, NULL, NULL));
    for (int32_t index = 0; index < living->count; index++) {
        living->units[index]->position = living->positions[index];
    }
    skirmish_require(
        throng_fog_move_viewers(game->world.fog, living->eyes, living->positions, living->count));
    throng_fog_update(game->world.fog);
}

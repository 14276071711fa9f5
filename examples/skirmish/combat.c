/* Attack-move: a soldier breaks off for the nearest enemy that its player sees, and takes up its
 * task again when there is none. Workers only shoot at raiders as they go. */
#include "examples/skirmish/rules.h"

#include <math.h>

enum {
    TICKS_PER_LOOK = 5 /* units take turns, so that each tick has an even share of them */
};

/* The 1 keeps it finite for two that are at one place. */
static void knock_back(skirmish *game, const skirmish_unit *victim, throng_vec2 from, float speed) {
    const throng_vec2 away = {victim->position.x - from.x, victim->position.y - from.y};
    const float scale = speed / sqrtf(away.x * away.x + away.y * away.y + 1);
    const throng_vec2 impulse = {away.x * scale, away.y * scale};
    skirmish_require(throng_crowd_push(game->world.crowd, &victim->handle, &impulse, 1));
}

static void try_to_hit(skirmish *game, skirmish_unit *unit, const throng_neighbour *enemy) {
    const unit_type *type = &skirmish_types[unit->kind];
    skirmish_unit *victim = &game->state->units[enemy->user];
    if (enemy->gap > type->range || game->state->tick < unit->reloaded_at || victim->health <= 0) {
        return;
    }
    unit->reloaded_at = game->state->tick + type->reload_ticks;
    unit->aim = victim->position;
    victim->health -= type->damage;
    if (victim->health <= 0) {
        game->state->score.kills[unit->kind]++;
    } else if (type->knock_back > 0 && victim->kind != SKIRMISH_TANK) {
        knock_back(game, victim, unit->position, type->knock_back);
    }
}

/* Repeating an order changes nothing, so there is no need to remember the last target. */
static void engage(skirmish *game, skirmish_unit *soldier, throng_unit target) {
    throng_engage_def order = throng_engage_default_def();
    order.target = target;
    order.range = skirmish_types[soldier->kind].range;
    skirmish_require(throng_crowd_engage(game->world.crowd, &soldier->handle, 1, &order));
    soldier->is_fighting = true;
}

static void react(skirmish *game, skirmish_unit *unit, const throng_neighbour *enemy) {
    if (enemy->unit.generation != 0) {
        if (unit->kind != SKIRMISH_WORKER) {
            engage(game, unit, enemy->unit);
        }
        try_to_hit(game, unit, enemy);
    } else if (unit->is_fighting) {
        unit->is_fighting = false;
        skirmish_resume(game, unit);
    }
}

static bool is_seen(void *context, int32_t asker, const throng_neighbour *enemy) {
    const skirmish *game = context;
    const int32_t player = skirmish_player(game->batch.units[asker]->base);
    return throng_fog_at(game->world.fog, player, enemy->position) == THRONG_FOG_VISIBLE;
}

static void look_out(skirmish *game, skirmish_kind kind) {
    skirmish_state *state = game->state;
    skirmish_batch *guards = &game->batch;
    guards->count = 0;
    for (int32_t index = state->tick % TICKS_PER_LOOK; index < state->unit_count;
         index += TICKS_PER_LOOK) {
        if (state->units[index].kind == kind && state->units[index].task != SKIRMISH_DEAD) {
            skirmish_add_to_batch(guards, &state->units[index]);
        }
    }
    throng_unit_filter filter = throng_unit_default_filter();
    filter.range = skirmish_types[kind].sight;
    filter.layers = skirmish_types[kind].targets;
    filter.accepts = is_seen;
    filter.context = game;
    skirmish_require(throng_crowd_find_enemies(game->world.crowd, guards->handles, guards->count,
                                               &filter, guards->enemies));
    for (int32_t index = 0; index < guards->count; index++) {
        react(game, guards->units[index], &guards->enemies[index]);
    }
}

/* The fallen are removed last, so that no handle goes stale while it is in a batch. */
void skirmish_fight(skirmish *game) {
    for (skirmish_kind kind = SKIRMISH_WORKER; kind < SKIRMISH_KINDS; kind++) {
        look_out(game, kind);
    }
    for (int32_t index = 0; index < game->state->unit_count; index++) {
        skirmish_unit *unit = &game->state->units[index];
        if (unit->task != SKIRMISH_DEAD && unit->health <= 0) {
            skirmish_bury(game, unit);
        }
    }
}

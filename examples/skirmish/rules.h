/* What the parts of the game share. */
#ifndef SKIRMISH_RULES_H
#define SKIRMISH_RULES_H

#include "examples/skirmish/skirmish.h"

enum {
    SECOND = SKIRMISH_TICKS_PER_SECOND
};

/* Collision layers. Weapons pick their targets by these too. */
enum {
    LAYER_SOLDIERS,
    LAYER_WORKERS,
    LAYER_AIR
};

typedef struct unit_type {
    float radius, speed, turn_rate, sight;
    int32_t layer, cost, health;
    uint32_t targets; /* the layers that it can hit, a bit each */
    float range, knock_back;
    int32_t damage, reload_ticks;
} unit_type;

/* skirmish.c */
void skirmish_require(throng_status status);
void *skirmish_allocate(size_t count, size_t size); /* zeroed */
size_t skirmish_state_size(int32_t unit_count);
/* Takes over the world and the state. */
skirmish *skirmish_assemble(throng_world world, skirmish_state *state);

/* map.c */
int32_t skirmish_base_count(int32_t unit_count);
throng_grid *skirmish_make_grid(int32_t base_count, throng_runtime runtime);
void skirmish_found_base(skirmish *game, int32_t base);
skirmish_box skirmish_plot(const skirmish *game, int32_t base, int32_t plot);
void skirmish_raise_building(skirmish *game, skirmish_box box);
/* There are as many fords as bases, two level with each pair. */
throng_vec2 skirmish_ford(const skirmish *game, int32_t ford);
/* For a raid on a base: over the river at the edge of its valley. Each player has one edge. */
throng_vec2 skirmish_flank(const skirmish *game, int32_t base);

/* units.c */
extern const unit_type skirmish_types[SKIRMISH_KINDS];
throng_mover skirmish_mover(skirmish_kind kind, int32_t player);
void skirmish_spawn(skirmish *game, skirmish_unit *unit, throng_vec2 near);
void skirmish_bury(skirmish *game, skirmish_unit *unit);
void skirmish_add_to_batch(skirmish_batch *batch, skirmish_unit *unit);
void skirmish_send(skirmish *game, const skirmish_unit *unit, throng_goal goal);
void skirmish_track_units(skirmish *game);

/* economy.c */
void skirmish_start_work(skirmish *game, skirmish_unit *unit);
void skirmish_worker_arrives(skirmish *game, skirmish_unit *worker);
void skirmish_dig(skirmish *game);
void skirmish_build(skirmish *game, int32_t base);
void skirmish_train(skirmish *game, int32_t base);

/* army.c */
void skirmish_resume(skirmish *game, skirmish_unit *soldier);
void skirmish_soldier_arrives(skirmish *game, skirmish_unit *soldier);
void skirmish_send_company(skirmish *game, int32_t base);

/* combat.c */
void skirmish_fight(skirmish *game);

static inline int32_t units_per_base(const skirmish_state *state) {
    return state->unit_count / state->base_count;
}

static inline skirmish_unit *units_of_base(skirmish_state *state, int32_t base) {
    return &state->units[base * units_per_base(state)];
}

static inline throng_vec2 centre_of(skirmish_box box) {
    return (throng_vec2){(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2};
}

static inline throng_shape shape_of(skirmish_box box) {
    return throng_shape_rectangle(box.low, box.high);
}

static inline throng_goal goal_at(skirmish_box box) {
    return throng_goal_rectangle(box.low, box.high);
}

#endif

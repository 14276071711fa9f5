/* Units act on their wishes: they avoid each other, take their step and judge how it went. */
#include "crowd/block.h"
#include "crowd/headway.h"

/* In cells per second. A unit at rest ignores a weaker push, unless it is crushed. */
#define LEAST_DRIFT 0.05F
#define ALARM_FADING 1.0F /* per second */
#define NO_WALL 1000.0F   /* as a gap */

_Static_assert(TG_WORD_OF(velocity.y) == TG_WORD_OF(position.x) + 3 &&
                   TG_WORD_OF(crush) == TG_WORD_OF(headway) + 3 &&
                   TG_WORD_OF(alarm) == TG_WORD_OF(pinned_for) + 3,
               "these are stored four floats at a time");

TG_ALWAYS_INLINE void fill_block(const throng_crowd *crowd, const tg_roll *called, int32_t first,
                                 tg_block *restrict block) {
    block->count = tg_min(called->count - first, TG_BLOCK);
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        block->indices[lane] = called->indices[first + lane];
        block->units[lane] = &crowd->units.items[block->indices[lane]];
        block->layers[lane] = tg_unit_layer(crowd, block->units[lane]);
        block->shifts[lane] = tg_layer_shift(block->layers[lane]);
    }
    for (int32_t lane = block->count; lane < TG_BLOCK; lane++) {
        block->spare = *block->units[block->count - 1];
        block->units[lane] = &block->spare;
    }
}

/* The bits of a mask, for the lanes from `first` on that hold a unit. */
TG_ALWAYS_INLINE uint64_t lanes_chosen(const tg_block *block, int32_t first, tg_mask mask) {
    return mask_bits(mask) << first & tg_bit_range(0, block->count);
}

TG_ALWAYS_INLINE tg_vectors shifted(const tg_block *block, int32_t first, tg_vectors position) {
    return vectors_add(position, vectors_load(block->shifts + first, block->shifts + first));
}

/* Moves units at a velocity, as far as the walls let them. */
TG_ALWAYS_INLINE void advance(tg_block *block, int32_t first, tg_units *unit, tg_vectors velocity,
                              tg_lanes overlap, float seconds) {
    const tg_mask is_walled_in = tg_side_is_shut(unit, TG_SIDE_SELF);
    const tg_lanes least =
        lanes_select(mask_or(unit->moves, lanes_above(overlap, TG_TOLERATED_CRUSH)),
                     lanes_all(1e-4F), lanes_all(LEAST_DRIFT));
    const tg_mask halts =
        mask_or(mask_or(lanes_are(unit->mode, TG_HOLDING), is_walled_in),
                lanes_less(vectors_dot(velocity, velocity), lanes_multiply(least, least)));
    const tg_vectors from = unit->position;
    unit->velocity = vectors_without_dust(vectors_select(halts, vectors_all(0), velocity));
    unit->position = vectors_add_scaled(from, unit->velocity, lanes_all(seconds));
    tg_store_words(
        block->units + first, TG_WORD_OF(position.x),
        (const tg_lanes[]){unit->position.x, unit->position.y, unit->velocity.x, unit->velocity.y});

    const tg_vectors old_cell = vectors_truncate(shifted(block, first, from));
    const tg_vectors new_cell = vectors_truncate(shifted(block, first, unit->position));
    const tg_mask stays =
        mask_and(lanes_equal(old_cell.x, new_cell.x), lanes_equal(old_cell.y, new_cell.y));
    const tg_mask is_safe = mask_or(is_walled_in, mask_and(stays, unit->is_in_the_open));
    float xs[TG_LANES];
    float ys[TG_LANES];
    lanes_store(xs, from.x);
    lanes_store(ys, from.y);
    bool any_slid = false;
    for (uint64_t lanes = lanes_chosen(block, first, mask_not(is_safe)); lanes != 0;) {
        const int32_t lane = tg_take_bit(&lanes);
        any_slid |= tg_unit_mind_walls(block->layers[lane], block->units[lane],
                                       (throng_vec2){xs[lane - first], ys[lane - first]}, seconds);
    }
    if (any_slid) {
        const tg_units slid = tg_load_units(block->units + first);
        unit->position = slid.position;
        unit->velocity = slid.velocity;
    }
}

static void coast(tg_block *block, float seconds) {
    for (int32_t first = 0; first < block->count; first += TG_LANES) {
        tg_units unit = tg_load_units(block->units + first);
        advance(block, first, &unit, unit.velocity, lanes_all(0), seconds);
    }
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        block->units[lane]->coasts = false;
    }
}

TG_ALWAYS_INLINE void measure_wall_gaps(tg_block *block, int32_t first, const tg_units *unit) {
    static const int32_t sides[4] = {TG_SIDE_SELF - 1, TG_SIDE_SELF + 1, TG_SIDE_SELF - 3,
                                     TG_SIDE_SELF + 3};
    const tg_vectors point = shifted(block, first, unit->position);
    const tg_vectors offset = vectors_subtract(point, vectors_truncate(point));
    const tg_vectors rest = vectors_subtract(vectors_all(1), offset);
    const tg_lanes gaps[4] = {offset.x, rest.x, offset.y, rest.y};
#pragma GCC unroll 4
    for (int32_t wall = 0; wall < 4; wall++) {
        lanes_store(block->wall_gaps[wall] + first,
                    lanes_select(tg_side_is_shut(unit, sides[wall]),
                                 lanes_at_least(lanes_subtract(gaps[wall], unit->margin), 0),
                                 lanes_all(NO_WALL)));
    }
}

/* Fills in what gathering and avoiding read. */
static void prepare(const throng_crowd *crowd, float seconds, tg_block *restrict block) {
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        const int32_t number = block->units[lane]->order;
        const tg_order *order = number != TG_NONE ? &crowd->orders.items[number] : NULL;
        block->quarry[lane] =
            order != NULL && tg_is_pursuit(order) ? (float)order->target.index : -1;
        block->selves[lane] = &crowd->figures.items[block->indices[lane]].position.x;
    }
    for (int32_t first = 0; first < TG_BLOCK; first += TG_LANES) {
        const tg_units unit = tg_load_units(block->units + first);
        const tg_lanes calm = lanes_clamp(lanes_linear(unit.headway, -1, 0.75F), 0, 0.35F);
        lanes_store(block->speed + first, unit.speed);
        lanes_store(block->most_change + first, lanes_scale(unit.acceleration, seconds));
        lanes_store(block->calm + first, lanes_select(unit.moves, calm, lanes_all(0.45F)));
        lanes_store(block->side + first, unit.side);

        measure_wall_gaps(block, first, &unit);
    }
}

/* Steady marching among mates, with a view that reaches past the next step. Half of the units take
 * their turn at each step, which keeps ticks even. */
TG_ALWAYS_INLINE tg_mask may_coast(const throng_crowd *crowd, const tg_block *block, int32_t first,
                                   const tg_units *unit, tg_vectors old_velocity, float seconds) {
    uint32_t turns[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        turns[lane] = crowd->ticks + (uint32_t)block->indices[first + lane] / TG_BLOCK;
    }
    const tg_vectors change = vectors_subtract(unit->velocity, old_velocity);
    const tg_lanes trouble = lanes_add(lanes_add(lanes_load(block->meets_traffic + first),
                                                 lanes_load(block->meets_stander + first)),
                                       unit->alarm);
    const tg_mask is_calm = mask_and(lanes_are(unit->mode, TG_MARCHING), lanes_are(trouble, 0));
    const tg_mask is_steady =
        mask_and(lanes_above(unit->headway, 0.8F),
                 lanes_less(vectors_dot(change, change),
                            lanes_multiply(lanes_scale(unit->speed, 0.01F), unit->speed)));
    const tg_mask sees_far =
        lanes_less(lanes_scale(lanes_scale(unit->speed, 2), seconds), unit->range);
    return mask_and(mask_and(lanes_are(lanes_load_bits(turns, 1), 0), is_calm),
                    mask_and(is_steady, sees_far));
}

/* What is done for only a few, and so one by one. */
TG_ALWAYS_INLINE void attend(const throng_crowd *crowd, const tg_block *block, int32_t first,
                             const tg_units *unit, tg_vectors wish, float seconds) {
    for (uint64_t lanes =
             lanes_chosen(block, first, mask_and(unit->moves, lanes_are(unit->pinned_for, 0)));
         lanes != 0;) {
        tg_unit_set_mark(block->units[tg_take_bit(&lanes)]);
    }
    const tg_mask is_free = mask_and(lanes_are(lanes_load(block->meets_stander + first), 0),
                                     lanes_are(unit->patience, 0));
    for (uint64_t lanes = lanes_chosen(block, first, mask_unless(unit->moves, is_free));
         lanes != 0;) {
        float headways[TG_LANES];
        lanes_store(headways, tg_headway_of(unit->velocity, wish));
        const int32_t lane = tg_take_bit(&lanes);
        const tg_surroundings around = {headways[lane - first], block->meets_mate[lane] > 0,
                                        block->meets_stander[lane] > 0,
                                        block->meets_traffic[lane] > 0, block->is_barred[lane] > 0};
        tg_unit_mind_arrival(crowd, block->units[lane], around, seconds);
    }
}

static void finish(const throng_crowd *crowd, float seconds, tg_block *block, int32_t first) {
    tg_unit *const *units = block->units + first;
    tg_units unit = tg_load_units(units);
    const tg_vectors old_velocity = unit.velocity;
    unit.side = lanes_load(block->side + first);

    unit.crush = lanes_load(block->overlap + first);
    const tg_lanes faded =
        lanes_at_least(lanes_subtract(unit.alarm, lanes_all(seconds * ALARM_FADING)), 0);
    unit.alarm = lanes_where(unit.moves, lanes_max(faded, lanes_load(block->alarm + first)));
    advance(block, first, &unit, vectors_load(block->velocity_x + first, block->velocity_y + first),
            unit.crush, seconds);
    unit.coasts = may_coast(crowd, block, first, &unit, old_velocity, seconds);
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        units[lane]->coasts = tg_has_bit(mask_bits(unit.coasts), lane);
    }
    tg_lanes shown[4];
    lanes_load_quads(block->selves + first, offsetof(tg_figure, wish) / sizeof(float), shown);
    const tg_vectors wish = {shown[0], shown[1]};
    tg_judge_headway(&unit, wish, crowd->def.stuck_after, seconds);
    tg_store_words(units, TG_WORD_OF(headway),
                   (const tg_lanes[]){unit.headway, unit.patience, unit.lingering, unit.crush});
    tg_store_words(units, TG_WORD_OF(pinned_for),
                   (const tg_lanes[]){unit.pinned_for, unit.side, unit.range, unit.alarm});
    attend(crowd, block, first, &unit, wish, seconds);
}

/* These two ask for what a block's worth of the next task's units will need. A processor takes only
 * so many requests at once, so they are spread over the work of this one. */
TG_ALWAYS_INLINE void prefetch_units(const throng_crowd *crowd, int32_t first) {
    for (int32_t index = first; first + TG_BLOCK <= crowd->units.count && index < first + TG_BLOCK;
         index++) {
        __builtin_prefetch(&crowd->units.items[index].position, 0, 2);
        __builtin_prefetch(&crowd->units.items[index].open, 0, 2);
    }
}

TG_ALWAYS_INLINE void prefetch_places(const throng_crowd *crowd, int32_t first) {
    const tg_lattice *lattice = &crowd->lattice;
    if (first + 2 * TG_BLOCK > crowd->units.count) {
        return;
    }
    for (int32_t index = first; index < first + 2 * TG_BLOCK; index += 3) {
        const uint32_t rank = lattice->ranks.items[index];
        __builtin_prefetch(&lattice->bucket_starts.items[lattice->buckets.items[index]], 0, 2);
        __builtin_prefetch(&lattice->by_rank.xs.items[rank], 0, 2);
        __builtin_prefetch(&lattice->by_rank.ys.items[rank], 0, 2);
        __builtin_prefetch(&lattice->by_rank.radii.items[rank], 0, 2);
        __builtin_prefetch(&lattice->units.items[rank], 0, 2);
    }
}

TG_ALWAYS_INLINE void prefetch_figures(const throng_crowd *crowd, int32_t first) {
    const tg_lattice *lattice = &crowd->lattice;
    if (first + 2 * TG_BLOCK > crowd->units.count) {
        return;
    }
    for (int32_t index = first; index < first + 2 * TG_BLOCK; index++) {
        __builtin_prefetch(&crowd->figures.items[index], 0, 2);
    }
    __builtin_prefetch(&lattice->by_unit.xs.items[first], 0, 2);
    __builtin_prefetch(&lattice->by_unit.ys.items[first], 0, 2);
    __builtin_prefetch(&lattice->by_unit.radii.items[first], 0, 2);
    __builtin_prefetch(&lattice->ranks.items[first], 0, 2);
    __builtin_prefetch(&lattice->buckets.items[first], 0, 2);
}

static void pad(tg_roll *called) {
    for (int32_t lane = 0; lane < TG_BLOCK && called->count > 0; lane++) {
        called->indices[called->count + lane] = called->indices[called->count - 1];
    }
}

/* Without a branch, which would be mispredicted. */
static void call_rolls(const throng_crowd *crowd, int32_t task, tg_roll *restrict coasting,
                       tg_roll *restrict looking) {
    int32_t coasters = 0;
    int32_t lookers = 0;
    for (int32_t index = task * TG_UNITS_PER_TASK, end = tg_task_end(crowd, task); index < end;
         index++) {
        const bool coasts = crowd->units.items[index].coasts;
        coasting->indices[coasters] = index;
        coasters += coasts;
        looking->indices[lookers] = index;
        lookers += !coasts & tg_slots_in_use(&crowd->unit_slots, index);
    }
    coasting->count = coasters;
    looking->count = lookers;
    pad(coasting);
    pad(looking);
}

/* A block costs as much as its longest list of neighbours, so like goes with like. */
static void sort_by_company(const tg_roll *called, const tg_neighbours *neighbours,
                            tg_roll *restrict sorted) {
    int32_t next[TG_NEIGHBOURS + 2] = {0};
    for (int32_t place = 0; place < called->count; place++) {
        next[neighbours->counts[tg_place_in_task(called->indices[place])] + 1]++;
    }
    for (int32_t count = 1; count <= TG_NEIGHBOURS; count++) {
        next[count] += next[count - 1];
    }
    for (int32_t place = 0; place < called->count; place++) {
        const int32_t index = called->indices[place];
        sorted->indices[next[neighbours->counts[tg_place_in_task(index)]]++] = index;
    }
    sorted->count = called->count;
    pad(sorted);
}

static void introduce_others(const throng_crowd *crowd, const tg_neighbours *neighbours,
                             tg_block *restrict block) {
    const int32_t *ranks[TG_BLOCK];
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        ranks[lane] = neighbours->ranks[tg_place_in_task(block->indices[lane])];
    }
    block->other_count = neighbours->counts[tg_place_in_task(block->indices[TG_BLOCK - 1])];
    for (int32_t other = 0; other < block->other_count; other++) {
        for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
            block->others[other][lane] =
                &crowd->figures.items[crowd->lattice.units.items[ranks[lane][other]]].position.x;
            __builtin_prefetch(block->others[other][lane]);
        }
    }
}

void TG_KERNEL(tg_move)(const throng_crowd *crowd, float seconds, int32_t task) {
    tg_roll coasting;
    tg_roll looking;
    tg_block block;
    call_rolls(crowd, task, &coasting, &looking);
    for (int32_t done = 0; done < coasting.count; done += TG_BLOCK) {
        fill_block(crowd, &coasting, done, &block);
        coast(&block, seconds);
    }
    tg_neighbours neighbours;
    tg_roll sorted;
    TG_KERNEL(tg_gather_neighbours)(crowd, &looking, &neighbours);
    sort_by_company(&looking, &neighbours, &sorted);
    for (int32_t done = 0; done < sorted.count; done += TG_BLOCK) {
        const int32_t ahead = (task + 1) * TG_UNITS_PER_TASK + tg_min(2 * done, TG_UNITS_PER_TASK);
        prefetch_figures(crowd, ahead);
        fill_block(crowd, &sorted, done, &block);
        introduce_others(crowd, &neighbours, &block);
        prepare(crowd, seconds, &block);
        prefetch_units(crowd, ahead);
        TG_KERNEL(tg_avoid)(&crowd->def, seconds, &block);
        prefetch_places(crowd, ahead);
        for (int32_t first = 0; first < block.count; first += TG_LANES) {
            finish(crowd, seconds, &block, first);
        }
        prefetch_units(crowd, ahead + TG_BLOCK);
    }
}

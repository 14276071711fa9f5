/* The parallel part of a tick: every unit wishes, and then every unit moves. */
#include "crowd/block.h"
#include "crowd/outlook.h"

/* In cells per second. A unit at rest ignores a weaker push, unless it is crushed. */
#define LEAST_DRIFT 0.05F
#define ALARM_FADING 1.0F /* per second */
/* Headway below this tries a unit's patience. */
#define POOR_HEADWAY 0.25F

/* In seconds, beyond what a slow unit needs to get clear. */
#define LONGEST_STAY 6.0F
#define NO_WALL 1000.0F /* as a gap */

typedef struct step {
    throng_crowd *crowd;
    float seconds;
} step;

static void wish_task(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const step *job = context;
    TG_PICK_KERNEL(job->crowd->grid->runtime.simd, tg_wish)(job->crowd, job->seconds, task);
}

static void measure_wall_gaps(const tg_layer *layer, const tg_unit *unit, tg_block *block,
                              int32_t lane) {
    static const int32_t sides[4] = {TG_SIDE_SELF - 1, TG_SIDE_SELF + 1, TG_SIDE_SELF - 3,
                                     TG_SIDE_SELF + 3};
    for (int32_t wall = 0; wall < 4; wall++) {
        block->wall_gaps[wall][lane] = NO_WALL;
    }
    if (unit->open == TG_ALL_SIDES) {
        return;
    }
    const throng_vec2 point = tg_shift(layer, unit->position);
    const throng_vec2 offset = {point.x - (float)(int32_t)point.x,
                                point.y - (float)(int32_t)point.y};
    const float gaps[4] = {offset.x, 1 - offset.x, offset.y, 1 - offset.y};
    for (int32_t wall = 0; wall < 4; wall++) {
        if (!tg_has_bit(unit->open, sides[wall])) {
            block->wall_gaps[wall][lane] = tg_max_float(gaps[wall] - unit->margin, 0);
        }
    }
}

static void load_lane(const step *job, tg_block *block, int32_t lane) {
    const throng_crowd *crowd = job->crowd;
    const tg_unit *unit = &crowd->units.items[block->units[lane]];
    const tg_figure *figure = &crowd->figures.items[block->units[lane]];
    const tg_order *order = unit->order != TG_NONE ? &crowd->orders.items[unit->order] : NULL;
    block->selves[lane] = &figure->position.x;
    block->speed[lane] = unit->speed;
    block->most_change[lane] = unit->acceleration * job->seconds;
    block->quarry[lane] = order != NULL && tg_is_pursuit(order) ? (float)order->target.index : -1;
    block->calm[lane] =
        tg_unit_is_moving(unit) ? tg_clamp_float(0.75F - unit->headway, 0, 0.35F) : 0.45F;
    block->side[lane] = unit->side;
    block->range[lane] = unit->range;
    measure_wall_gaps(tg_unit_layer(crowd, unit), unit, block, lane);
}

static void move_unit(const step *job, tg_unit *unit, throng_vec2 velocity, float overlap,
                      tg_sides open) {
    const float least =
        tg_unit_is_moving(unit) || overlap > TG_TOLERATED_CRUSH ? 1e-4F : LEAST_DRIFT;
    if (unit->mode == TG_HOLDING || !tg_has_bit(open, TG_SIDE_SELF) ||
        tg_dot(velocity, velocity) < least * least) {
        velocity = (throng_vec2){0, 0};
    }
    velocity = tg_without_dust(velocity);
    const throng_vec2 from = unit->position;
    unit->position = tg_add(from, tg_scale(velocity, job->seconds));
    unit->velocity = velocity;
    if (!tg_has_bit(open, TG_SIDE_SELF)) {
        return;
    }
    /* Even from open ground, a step may end within the margin of a wall two cells off. */
    const tg_layer *layer = tg_unit_layer(job->crowd, unit);
    const throng_vec2 to = tg_shift(layer, unit->position);
    const throng_vec2 start = tg_shift(layer, from);
    const bool stays = (int32_t)to.x == (int32_t)start.x && (int32_t)to.y == (int32_t)start.y;
    if (open != TG_ALL_SIDES ||
        (!stays && tg_layer_open_around(layer, tg_layer_key(layer, to)) != TG_ALL_SIDES)) {
        const throng_vec2 end = tg_slide(layer, start, to, unit->margin);
        if (tg_distance(end, to) > 0x1p-9F || !tg_same_cell(tg_cell_of(end), tg_cell_of(to))) {
            unit->position = tg_unshift(layer, end);
            unit->velocity = tg_scale(tg_subtract(unit->position, from), 1 / job->seconds);
        }
    }
}

/* A unit can make fair headway at every step, and yet only go to and fro. Returns how many seconds
 * too long it has stayed near one place. */
static float time_overstayed(const step *job, tg_unit *unit, bool has_wish) {
    const uint8_t place[2] = {(uint8_t)(int32_t)(2 * unit->position.x),
                              (uint8_t)(int32_t)(2 * unit->position.y)};
    const bool is_near = (uint8_t)(place[0] - unit->mark[0] + 3) <= 6 &&
                         (uint8_t)(place[1] - unit->mark[1] + 3) <= 6;
    const float seconds = unit->coasts ? 2 * job->seconds : job->seconds;
    unit->pinned_for = is_near && has_wish ? tg_min_float(unit->pinned_for + seconds, 1e4F) : 0;
    if (unit->pinned_for == 0) {
        memcpy(unit->mark, place, sizeof place);
        return 0;
    }
    return unit->pinned_for - LONGEST_STAY -
           6 / (tg_min_float(unit->speed, unit->acceleration) + 1e-3F);
}

/* Returns this step's headway. A unit that wishes for nothing, as while it waits for a field, is
 * not held up. */
static float judge_headway(const step *job, tg_unit *unit, throng_vec2 wish) {
    const float squared = tg_dot(wish, wish);
    const float headway =
        squared > 1e-6F ? tg_clamp_float(tg_dot(unit->velocity, wish) / squared, -1, 1) : 1;
    unit->headway = tg_mix(unit->headway, headway, tg_min_float(3 * job->seconds, 1)) + 0x1p-20F;
    /* A slow starter is still gathering speed, not blocked. */
    const float poor = POOR_HEADWAY * tg_min_float(unit->acceleration / (unit->speed + 1e-3F), 1);
    const float change =
        unit->headway < poor ? job->seconds : -job->seconds * (1 + unit->patience / 2);
    const float least = tg_max_float(time_overstayed(job, unit, squared > 1e-6F), 0);
    unit->patience = tg_clamp_float(unit->patience + change, least,
                                    tg_max_float(job->crowd->def.stuck_after, 5) + 2);
    return headway;
}

/* What stood around a unit in its step. */
typedef struct surroundings {
    float headway;
    bool meets_mate, meets_stander, meets_traffic;
} surroundings;

static bool is_far_out(const tg_order *order, const tg_squad *squad, const tg_unit *unit) {
    return !tg_is_pursuit(order) && tg_distance(unit->position, squad->destination) >
                                        1.4F * order->reach + 2 * unit->radius + 2;
}

/* Stopping spreads from those at rest to those they hold up: at once within the patch, and more
 * grudgingly further out, where there may be a way round. */
static bool should_stop(const tg_order *order, const tg_squad *squad, const tg_unit *unit,
                        surroundings around) {
    if (tg_is_pursuit(order)) {
        return around.meets_mate && unit->patience > 2;
    }
    /* Whatever keeps it circling among those at rest, it has had time to cross them twice. */
    if (around.meets_stander &&
        unit->lingering * unit->speed > 4 * order->reach + 10 * unit->speed) {
        return true;
    }
    if (unit->has_slot) {
        return (unit->mode == TG_SETTLING || around.meets_mate) && unit->patience > 3;
    }
    const float distance = tg_distance(unit->position, squad->destination);
    const bool is_inside =
        distance <= order->reach * (around.meets_traffic ? 1 : 1.1F) + unit->radius;
    /* The last few would skirt the patch for a long time, looking for a way in. */
    const bool is_last = order->active * 10 < order->members.count && unit->mode == TG_SETTLING;
    if (is_inside &&
        ((around.meets_mate && around.headway < 0.5F) || (around.meets_stander && is_last))) {
        return true;
    }
    /* Traffic passes, so it is worth a longer wait. */
    const float wait = around.meets_traffic ? 6 : 0;
    if (around.meets_mate) {
        return unit->patience > tg_max_float(wait, is_far_out(order, squad, unit) ? 2 : 0.25F);
    }
    /* Somebody else has the spot, and will not move. */
    return unit->mode == TG_SETTLING &&
           unit->patience > tg_max_float(wait, unit->is_barred ? 1.5F : 5);
}

/* Steady marching among mates, with a view that reaches past the next step. Half of the units take
 * their turn at each step, which keeps ticks even. */
static bool may_coast(const step *job, const tg_block *block, int32_t lane, const tg_unit *unit,
                      const tg_figure *before) {
    const throng_vec2 change = tg_subtract(unit->velocity, before->velocity);
    return (job->crowd->ticks + (uint32_t)block->units[lane] / TG_BLOCK) % 2 == 0 &&
           unit->mode == TG_MARCHING &&
           block->meets_traffic[lane] + block->meets_stander[lane] + unit->alarm == 0 &&
           unit->headway > 0.8F && unit->range > 2 * unit->speed * job->seconds &&
           tg_dot(change, change) < 0.01F * unit->speed * unit->speed;
}

static void note_bucket(const step *job, int32_t index) {
    const tg_unit *unit = &job->crowd->units.items[index];
    tg_lattice_note(&job->crowd->lattice, index, unit->position, unit->radius);
}

static void finish_lane(const step *job, const tg_block *block, int32_t lane) {
    const throng_crowd *crowd = job->crowd;
    tg_unit *unit = &crowd->units.items[block->units[lane]];
    const tg_figure *figure = &crowd->figures.items[block->units[lane]];
    unit->side = block->side[lane];
    unit->range = block->range[lane];
    const float faded = tg_max_float(unit->alarm - job->seconds * ALARM_FADING, 0);
    unit->alarm = tg_unit_is_moving(unit) ? tg_max_float(faded, block->alarm[lane]) : 0;
    move_unit(job, unit, (throng_vec2){block->velocity_x[lane], block->velocity_y[lane]},
              block->overlap[lane], unit->open);
    unit->crush = block->overlap[lane];
    note_bucket(job, block->units[lane]);
    unit->coasts = may_coast(job, block, lane, unit, figure);
    if (!tg_unit_is_moving(unit)) {
        return;
    }
    const surroundings around = {judge_headway(job, unit, figure->wish),
                                 block->meets_mate[lane] > 0, block->meets_stander[lane] > 0,
                                 block->meets_traffic[lane] > 0};
    if (!around.meets_stander && unit->patience == 0) {
        return;
    }
    const tg_order *order = &crowd->orders.items[unit->order];
    const tg_squad *squad = &order->squads.items[unit->squad];
    unit->lingering += around.meets_stander && !is_far_out(order, squad, unit) ? job->seconds : 0;
    unit->is_barred = block->is_barred[lane] > 0;
    if (should_stop(order, squad, unit, around)) {
        unit->is_loose = is_far_out(order, squad, unit);
        unit->has_slot = false;
        unit->coasts = false;
        tg_unit_stop(unit, squad);
    }
    unit->is_barred &= unit->mode == TG_MARCHING && unit->patience > 0 && !tg_is_pursuit(order);
}

static void move_block(const step *job, tg_block *block) {
    const throng_simd simd = job->crowd->grid->runtime.simd;
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        block->units[lane] = block->units[tg_min(lane, block->count - 1)];
        load_lane(job, block, lane);
    }
    TG_PICK_KERNEL(simd, tg_gather_neighbours)(job->crowd, block);
    TG_PICK_KERNEL(simd, tg_avoid)(&job->crowd->def, job->seconds, block);
    for (int32_t lane = 0; lane < block->count; lane++) {
        finish_lane(job, block, lane);
    }
    block->count = 0;
}

static void prefetch_place(const throng_crowd *crowd, int32_t index) {
    const tg_lattice *lattice = &crowd->lattice;
    const uint32_t rank = lattice->ranks.items[index];
    __builtin_prefetch(&crowd->figures.items[index]);
    __builtin_prefetch(&lattice->bucket_starts.items[lattice->buckets.items[index]]);
    __builtin_prefetch(&lattice->xs.items[rank]);
    __builtin_prefetch(&lattice->ys.items[rank]);
    __builtin_prefetch(&lattice->radii.items[rank]);
    __builtin_prefetch(&lattice->units.items[rank]);
}

static void move_task(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const step *job = context;
    tg_block block = {.count = 0};
    for (int32_t index = task * TG_UNITS_PER_TASK; index < tg_task_end(job->crowd, task); index++) {
        tg_prefetch_unit(job->crowd, index + 16);
        tg_unit *unit = &job->crowd->units.items[index];
        if (unit->coasts) {
            move_unit(job, unit, unit->velocity, 0, TG_ALL_SIDES);
            note_bucket(job, index);
            unit->coasts = false;
        } else if (tg_slots_in_use(&job->crowd->unit_slots, index)) {
            block.units[block.count++] = index;
            prefetch_place(job->crowd, index);
        }
        if (block.count == TG_BLOCK) {
            move_block(job, &block);
        }
    }
    if (block.count > 0) {
        move_block(job, &block);
    }
}

throng_status throng_crowd_update(throng_crowd *crowd, float seconds) {
    if (crowd == NULL || !tg_within(seconds, 1e-4F, 1)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(throng_graph_update(crowd->flow->graph));
    TG_TRY(tg_lattice_refresh(crowd));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->figures, crowd->units.count + TG_BLOCK + 1));
    TG_TRY(tg_crowd_tend(crowd, seconds));

    /* Parting overlaps is stable only in steps that are short in time too. */
    const int32_t steps =
        tg_max(-tg_floor(0.01F - seconds * tg_max_float(crowd->lattice.step_rate, 14)), 1);
    const int32_t tasks = tg_task_count(crowd);
    step job = {crowd, seconds / (float)steps};
    for (int32_t done = 0; done < steps; done++) {
        tg_parallel_for(&crowd->grid->runtime, wish_task, &job, tasks);
        tg_parallel_for(&crowd->grid->runtime, move_task, &job, tasks);
        tg_lattice_sort(crowd);
        crowd->ticks++;
    }
    return THRONG_OK;
}

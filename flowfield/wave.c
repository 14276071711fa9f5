/* Solves tiles in order of cost. A tile starts from its neighbours' real costs, and solves its rim
 * too; if it beats a neighbour there, the neighbour is solved again. So a field has no seams.
 *
 * The tiles of a round are never neighbours. Each can then read those around it while they stand
 * still, and no result depends on the number of threads. */
#include "flowfield/service.h"

enum {
    ROUND_TILES = 32
};

/* A tile further ahead of the cheapest than this would probably have to be solved again. */
#define ROUND_SPAN 70.0F

typedef struct tile_round {
    const throng_flow *flow;
    const tg_field *field;
    tg_tile *tiles[ROUND_TILES];
    int32_t count;
} tile_round;

static void seed_keys(tg_solver *solver, tg_tile *tile, const tg_keys *keys, float cost) {
    for (int32_t index = tg_keys_lower_bound(keys, tg_make_key(tile->sector, 0, 0));
         index < keys->count && tg_key_sector(keys->items[index]) == tile->sector; index++) {
        tg_solver_seed(solver, tile->costs, tg_key_x(keys->items[index]),
                       tg_key_y(keys->items[index]), cost);
    }
}

/* Exact distances, where the goal is in sight, spare the solver the error of a point source. */
static void seed_sight(tg_solver *solver, tg_tile *tile, const tg_field *field) {
    const tg_layer *layer = tg_field_layer(field);
    const throng_cell goal = tg_layer_cell(layer, field->plan.goal.box.low);
    const throng_cell corner = tg_window_corner(&layer->frame, tile->sector);
    const float weight = tg_weight_cost(layer->grounds[tile->sector]->lightest);
    const float goal_cost = field->goal_cost;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        const float gap_y = (float)(corner.y + y - goal.y);
        float *row = &tile->costs[tg_window_index(0, y)];
        for (uint64_t lit = tile->sight[y]; lit != 0;) {
            const uint64_t run = tg_take_run(&lit);
            const int32_t last = tg_highest_bit(run);
            for (int32_t x = tg_lowest_bit(run); x <= last; x++) {
                const throng_vec2 gap = {(float)(corner.x + x - goal.x), gap_y};
                row[x] = tg_min_float(row[x], goal_cost + weight * tg_length(gap));
            }
        }
        solver->seeds[y] |= tile->sight[y];
    }
}

static void gather_seeds(tg_solver *solver, tg_tile *tile, const tg_field *field, tg_sides sides) {
    const tg_sides unread = tile->blank || tile->needs_spread ? sides : sides & tile->lowered_sides;
    tg_tile_fill_blank(tile);
    if (tile->needs_spread) {
        tg_solver_seed_all(solver, tile->costs);
    }
    if (tile->needs_seeds) {
        seed_keys(solver, tile, &field->plan.goal_cells, field->goal_cost);
        seed_keys(solver, tile, &field->plan.stand_ins, field->goal_cost);
        if (solver->eikonal && tile->sight_hash != 0) {
            seed_sight(solver, tile, field);
        }
    }
    for (uint64_t rest = unread & ~(tg_sides)TG_NO_SIDES; rest != 0;) {
        const int32_t side = tg_take_bit(&rest);
        if (!tile->around[side]->blank) {
            TG_PICK_KERNEL(solver->simd, tg_read_rim)(solver, tile, side);
        }
    }
    tile->lowered_sides &= ~sides;
    tile->needs_seeds = false;
    tile->needs_spread = false;
}

/* A field is too large to stay in the nearer caches. With more workers than one, the next tile is
 * probably being written by another. */
static void fetch_ahead(tg_solver *solver, const tile_round *job, int32_t index) {
    if (index + 1 < job->count && job->flow->grid->runtime.jobs.worker_count == 1) {
        const tg_tile *next = job->tiles[index + 1];
        const tg_ground *ground = tg_field_layer(job->field)->grounds[next->sector];
        tg_prefetch(ground->open, sizeof *ground - offsetof(tg_ground, open));
        solver->upcoming = (tg_trickle){(const char *)next->costs, sizeof next->costs};
    }
}

static void solve_tile(void *context, int32_t index, int32_t worker) {
    const tile_round *job = context;
    const tg_field *field = job->field;
    tg_tile *tile = job->tiles[index];
    tg_sides sides = 0;
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        sides |= (tg_sides)tg_field_in_zone(field, tile->around[side]) << side;
    }
    tg_solver *solver = &job->flow->graph->workspaces[worker].solver;
    tg_solver_begin(solver, job->flow->grid->runtime.simd,
                    tg_field_layer(field)->grounds[tile->sector], sides,
                    field->solver == THRONG_SOLVER_EIKONAL);
    gather_seeds(solver, tile, field, sides);
    fetch_ahead(solver, job, index);
    const tg_lines changed = tg_solver_run(solver, tile->costs);

    tile->goal_cost = field->goal_cost;
    tile->touched_sides = 0;
    for (uint64_t rest = sides & ~(tg_sides)TG_NO_SIDES; rest != 0;) {
        const int32_t side = tg_take_bit(&rest);
        const tg_span span = tg_overlap_span(side);
        if ((changed.rows & tg_span_rows(span)) != 0 &&
            (changed.columns & tg_span_columns(span)) != 0) {
            tile->touched_sides |= 1U << side;
            tile->offers[side] = TG_PICK_KERNEL(solver->simd, tg_best_offer)(
                tile, side, changed, solver->eikonal ? TG_EIKONAL_TOLERANCE : 0);
        }
    }
}

static bool leads_its_neighbours(const tg_tile *tile) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const tg_tile *other = tile->around[side];
        if (other != NULL && other->waiting &&
            (other->priority < tile->priority ||
             (other->priority == tile->priority && side < TG_SIDE_SELF))) {
            return false;
        }
    }
    return true;
}

static void choose_tiles(tg_field *field, tile_round *job) {
    tg_tiles *waiting = &field->job.waiting;
    float least = TG_UNREACHED;
    for (int32_t index = 0; index < waiting->count; index++) {
        least = tg_min_float(least, waiting->items[index]->priority);
    }
    int32_t kept = 0;
    int32_t firsts = 0;
    for (int32_t index = 0; index < waiting->count; index++) {
        tg_tile *tile = waiting->items[index];
        if (job->count < ROUND_TILES && tile->priority <= least + ROUND_SPAN &&
            leads_its_neighbours(tile)) {
            job->tiles[job->count++] = tile;
            /* A first solve takes longest, and should not be left until the other threads
             * are idle. */
            if (tile->blank) {
                TG_SWAP(tg_tile *, job->tiles[job->count - 1], job->tiles[firsts]);
                firsts++;
            }
        } else {
            waiting->items[kept++] = tile;
        }
    }
    waiting->count = kept;
}

static void tell_neighbours(tg_field *field, tg_tile *tile) {
    tile->waiting = false;
    tg_field_touch(field, tile);
    for (uint64_t sides = tile->touched_sides; sides != 0;) {
        const int32_t side = tg_take_bit(&sides);
        tg_tile *neighbour = tile->around[side];
        neighbour->lowered_sides |= 1U << (TG_SIDE_COUNT - 1 - side);
        tg_field_touch(field, neighbour);
        if (tile->offers[side] < TG_UNREACHED) {
            tg_field_wake(field, neighbour, tile->offers[side]);
        }
    }
}

float tg_hop_cost(const tg_field *field, const tg_hop *hop) {
    return tg_add_step(tg_field_cost(field, hop->to), hop->cost * tg_field_unit(field));
}

void tg_field_relax_hops(tg_field *field) {
    for (int32_t index = 0; index < field->tiling.hops.count; index++) {
        const tg_hop *hop = &field->tiling.hops.items[index];
        const float cost = tg_hop_cost(field, hop);
        if (cost < tg_field_cost(field, hop->from)) {
            tg_tile *tile = tg_field_tile(field, tg_key_sector(hop->from));
            tg_tile_fill_blank(tile);
            tile->costs[tg_key_index(hop->from)] = cost;
            tile->needs_spread = true;
            tg_field_wake(field, tile, cost);
        }
    }
}

int32_t tg_field_solve_round(throng_flow *flow, tg_field *field) {
    tile_round job = {.flow = flow, .field = field};
    choose_tiles(field, &job);
    tg_parallel_for(&flow->grid->runtime, solve_tile, &job, job.count);
    for (int32_t index = 0; index < job.count; index++) {
        tell_neighbours(field, job.tiles[index]);
    }
    for (int32_t index = 0; tg_has_levels(tg_field_layer(field)) && index < job.count; index++) {
        tg_field_share_costs(field, job.tiles[index]);
    }
    tg_field_relax_hops(field);
    return job.count;
}

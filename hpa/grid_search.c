/* Plain A* over cells, with the steps of the Dijkstra solver. */
#include "hpa/search.h"

/* Marks a parent that is the number of a jump rather than a cell. */
#define BY_JUMP 0x80000000U

typedef struct astar {
    throng_search *search;
    const tg_layer *layer;
    tg_box target_bounds;
    float shortcut_bound;
} astar;

static throng_status open_page(throng_search *search, int32_t sector) {
    if (search->pages_used == search->pages.count) {
        TG_TRY(TG_RESERVE_MORE(search->allocator, &search->pages, 1));
        tg_page *fresh = tg_allocate(search->allocator, 1, sizeof *fresh);
        if (fresh == NULL) {
            return THRONG_OUT_OF_MEMORY;
        }
        TG_APPEND(&search->pages, fresh);
    }
    tg_page *page = search->pages.items[search->pages_used++];
    page->sector = sector;
    tg_costs_clear(page->costs);
    memset(page->settled, 0, sizeof page->settled);
    search->page_of_sector[sector] = page;
    return THRONG_OK;
}

static float estimate(const astar *state, throng_cell cell) {
    const throng_vec2 centre = tg_centre_of(cell);
    const throng_vec2 gap = tg_subtract(centre, tg_box_nearest(state->target_bounds, centre));
    return tg_min_float(tg_octile_length(gap), state->shortcut_bound);
}

static inline throng_status offer(const astar *state, tg_key key, throng_cell cell, float cost,
                                  tg_key parent) {
    throng_search *search = state->search;
    if (search->page_of_sector[tg_key_sector(key)] == NULL) {
        TG_TRY(open_page(search, tg_key_sector(key)));
    }
    tg_page *page = search->page_of_sector[tg_key_sector(key)];
    if (cost < page->costs[tg_key_index(key)] &&
        !tg_has_bit(page->settled[tg_key_y(key)], tg_key_x(key))) {
        TG_TRY(TG_RESERVE_MORE(search->allocator, &search->router.heap, 1));
        page->costs[tg_key_index(key)] = cost;
        page->parents[tg_key_index(key)] = parent;
        tg_heap_push(&search->router.heap, cost + estimate(state, cell), key);
    }
    return THRONG_OK;
}

static throng_status offer_jumps(const astar *state, tg_key key, float cost) {
    const tg_plan *plan = &state->search->plan;
    for (int32_t index = 0; index < plan->jumps.count; index++) {
        const tg_jump jump = tg_plan_jump(plan, index);
        if (jump.from == key) {
            TG_TRY(offer(state, jump.to, tg_key_cell(&state->layer->frame, jump.to),
                         cost + jump.cost, BY_JUMP | plan->jumps.items[index]));
        }
    }
    return THRONG_OK;
}

/* The diagonal steps across a join that only the other level's chart has room for. */
static throng_status offer_round_corners(const astar *state, tg_key key, float cost) {
    const throng_cell cell = tg_key_cell(&state->layer->frame, key);
    const tg_layer *view = tg_layer_of(state->layer, tg_key_sector(key));
    const tg_sides open = tg_layer_open_around(view, key);
    for (int32_t side = 0; side < TG_SIDE_COUNT; side += 2) {
        const throng_cell next = {cell.x + tg_side_x(side), cell.y + tg_side_y(side)};
        const bool is_missing = !tg_has_bit(open, side) && tg_holds_cell(&view->frame, next);
        const tg_layer *other = is_missing ? tg_layer_round_corner(view, cell, next) : view;
        if (other != view) {
            const tg_ground *ground = other->grounds[tg_key_sector(tg_key_of(&other->frame, cell))];
            const float step = tg_step_cost(ground->weights, tg_key_index(key), side);
            TG_TRY(step < TG_UNREACHED
                       ? offer(state, tg_layer_cell_key(other, next), next, cost + step, key)
                       : THRONG_OK);
        }
    }
    return THRONG_OK;
}

static throng_status expand(const astar *state, tg_key key, float cost) {
    const tg_weight *weights = state->layer->grounds[tg_key_sector(key)]->weights;
    const throng_cell cell = tg_key_cell(&state->layer->frame, key);
    const tg_layer *view = tg_layer_of(state->layer, tg_key_sector(key));
    const bool is_stacked = view->sectors[tg_key_sector(key)].is_stacked;
    const bool has_own_neighbours = !is_stacked && tg_min(tg_key_x(key), tg_key_y(key)) > 1 &&
                                    tg_max(tg_key_x(key), tg_key_y(key)) < TG_SECTOR;
    TG_UNROLL(9)
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const float step = tg_step_cost(weights, tg_key_index(key), side);
        if (side != TG_SIDE_SELF && step < TG_UNREACHED) {
            const throng_cell next = {cell.x + tg_side_x(side), cell.y + tg_side_y(side)};
            const tg_key next_key =
                has_own_neighbours ? key + tg_make_key(0, side % 3, side / 3) - tg_make_key(0, 1, 1)
                                   : tg_layer_cell_key(view, next);
            TG_TRY(offer(state, next_key, next, cost + step, key));
        }
    }
    TG_TRY(is_stacked ? offer_round_corners(state, key, cost) : THRONG_OK);
    return tg_keys_contain(&state->search->take_offs, key) ? offer_jumps(state, key, cost)
                                                           : THRONG_OK;
}

static throng_status read_back(throng_search *search, tg_key key) {
    const tg_network *network = search->plan.network;
    tg_waypoints *waypoints = &search->waypoints;
    const int32_t first = waypoints->count;
    while (key != TG_NO_KEY) {
        const tg_key parent =
            search->page_of_sector[tg_key_sector(key)]->parents[tg_key_index(key)];
        const bool jumped = parent != TG_NO_KEY && parent >= BY_JUMP;
        const int32_t jump = (int32_t)(parent & ~BY_JUMP);
        TG_TRY(tg_search_add_cell(search, key, jumped ? tg_jump_link(network, jump) : TG_WALK));
        key = jumped ? network->jumps.items[jump].from : parent;
    }
    tg_waypoints_reverse(waypoints, first);
    return THRONG_OK;
}

static throng_status reset(throng_search *search) {
    while (search->pages_used > 0) {
        search->page_of_sector[search->pages.items[--search->pages_used]->sector] = NULL;
    }
    search->router.heap.count = 0;
    search->take_offs.count = 0;
    for (int32_t index = 0; index < search->plan.jumps.count; index++) {
        TG_TRY(tg_keys_insert(search->allocator, &search->take_offs,
                              tg_plan_jump(&search->plan, index).from));
    }
    return THRONG_OK;
}

throng_status tg_search_grid(throng_search *search) {
    TG_TRY(reset(search));
    const tg_layer *layer = search->plan.network->layer;
    const tg_box bounds =
        tg_keys_bounds(&layer->frame, search->targets.items, search->targets.count);
    const astar state = {search, layer, bounds, tg_plan_shortcut_bound(&search->plan, bounds)};
    const tg_key start = search->open_starts.items[0];
    TG_TRY(offer(&state, start, tg_key_cell(&layer->frame, start), 0, TG_NO_KEY));
    while (search->router.heap.count > 0) {
        const tg_key key = tg_heap_pop(&search->router.heap);
        tg_page *page = search->page_of_sector[tg_key_sector(key)];
        if (tg_has_bit(page->settled[tg_key_y(key)], tg_key_x(key))) {
            continue;
        }
        if (tg_keys_contain(&search->targets, key)) {
            return read_back(search, key);
        }
        page->settled[tg_key_y(key)] |= tg_bit(tg_key_x(key));
        TG_TRY(expand(&state, key, page->costs[tg_key_index(key)]));
    }
    return THRONG_NOT_FOUND;
}

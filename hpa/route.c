#include "hpa/route.h"

/* Starts may be shut in by cells so dear that every way out has a toll above this. Unless the
 * search allows for the toll, it floods the map in the hope of a cheaper way. */
#define HIGH_TOLL 0x1p12F

enum {
    MOST_SHUT_IN = 24 /* nodes; starts that reach more without a toll count as free */
};

typedef struct search {
    tg_router *router;
    const tg_plan *plan;
    const tg_network *network;
    throng_simd simd;
    tg_workspace *workspace;
    tg_box start_bounds;
    float shortcut_bound;
    float toll; /* the least that it costs to get out, over the straight line */
    float slack;
    int32_t unrouted; /* parties with no route yet */
} search;

void tg_router_free(tg_router *router, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, router->nodes.items, router->parties.items, router->legs.items,
                   router->touched.items, router->frontier.entries.items,
                   router->frontier.later.items, router->heap.items);
    tg_drafts_free(&router->drafts, allocator);
}

static throng_status reset(tg_router *router, const tg_plan *plan) {
    const int32_t count = tg_first_jump_node(plan->network) + plan->network->jumps.count;
    TG_TRY(TG_RESERVE(plan->allocator, &router->nodes, count));
    const tg_node fresh = {.cost = TG_UNREACHED, .detour = TG_UNREACHED, .first_leg = TG_NONE};
    while (router->nodes.count < count) {
        TG_APPEND(&router->nodes, fresh);
    }
    for (int32_t index = 0; index < router->touched.count; index++) {
        router->nodes.items[router->touched.items[index]] = fresh;
    }
    router->touched.count = 0;
    router->parties.count = 0;
    router->legs.count = 0;
    tg_frontier_clear(&router->frontier);
    router->limit = TG_UNREACHED;
    router->work = 0;
    router->hub_work = 0;
    router->network = plan->network;
    return THRONG_OK;
}

static throng_status provide_hub(const search *state, int32_t sector) {
    tg_router *router = state->router;
    if (router->is_guest) {
        return tg_drafts_provide(&router->drafts, state->plan->allocator, state->network, sector,
                                 state->simd, state->workspace);
    }
    tg_hub *hub = state->network->hubs[sector];
    if (hub->stale) {
        TG_TRY(tg_hub_build(state->network->allocator, hub, state->network, sector, state->simd,
                            state->workspace));
    }
    router->hub_work += hub->debt > 0 ? hub->work : 0;
    hub->debt = 0;
    return THRONG_OK;
}

/* Gets a sector's hub, and makes room for an offer to each of its ends. It may use the workspace.
 */
static inline throng_status enter_sector(const search *state, int32_t sector, const tg_hub **hub) {
    *hub = state->network->hubs[sector];
    if ((*hub)->stale || (*hub)->debt > 0) {
        TG_TRY(provide_hub(state, sector));
        *hub = tg_router_hub(state->router, sector);
    }
    TG_TRY(TG_RESERVE_MORE(state->plan->allocator, &state->router->touched, (*hub)->count));
    return tg_frontier_reserve(state->plan->allocator, &state->router->frontier, (*hub)->count);
}

static inline tg_node *touch(tg_router *router, int32_t number) {
    TG_APPEND(&router->touched, (uint32_t)number);
    return &router->nodes.items[number];
}

static bool may_enter(const search *state, const tg_end *end) {
    return end->leaves ||
           tg_keys_contain(&state->plan->jumps,
                           (uint32_t)(end->node - tg_first_jump_node(state->network)));
}

/* Offers a way to the goal that comes into a sector by `entry`. There must be room. */
static inline void offer(search *state, const tg_hub *hub, int32_t entry, int32_t exit,
                         float cost) {
    const tg_end *end = &hub->ends[entry];
    cost += end->toll;
    if (cost < state->router->nodes.items[end->node].cost && end->enters && may_enter(state, end)) {
        tg_node *node = touch(state->router, end->node);
        node->settled = false;
        node->cost = cost;
        node->sector = tg_key_sector(end->key);
        node->entry = entry;
        node->exit = exit;
        node->far_berth = end->far_berth;
        node->far_side = end->far_side;
        tg_prefetch(state->network->hubs[end->far_side], 1);
        const float estimate =
            tg_min_float(tg_box_distance(state->start_bounds, end->point), state->shortcut_bound);
        tg_frontier_push(&state->router->frontier,
                         cost + estimate + (node->is_shut_in ? 0 : state->toll), end->node);
    }
}

/* A guess knows no walls, but regions tell where there is no way at all. */
static bool has_seed_in(const search *state, const tg_cost_map *map, int32_t region) {
    for (int32_t index = 0; index < map->seed_count; index++) {
        if (tg_layer_region(state->network->layer, map->seeds[index]) == region) {
            return true;
        }
    }
    return false;
}

static throng_status add_targets(search *state, const tg_cost_map *map) {
    const tg_hub *hub = NULL;
    TG_TRY(enter_sector(state, tg_key_sector(map->seeds[0]), &hub));
    int32_t region = TG_NONE;
    bool is_joined = true;
    for (int32_t index = 0; index < hub->count; index++) {
        const tg_end *end = &hub->ends[index];
        if (!map->is_solved && end->region != region) {
            region = end->region;
            is_joined = has_seed_in(state, map, region);
        }
        if (is_joined) {
            offer(state, hub, index, TG_NONE, tg_cost_map_at(map, end->key));
        }
    }
    return THRONG_OK;
}

static float cost_within_sector(const search *state, const tg_cost_map *map, int32_t region,
                                const tg_keys *targets) {
    const int32_t sector = tg_key_sector(map->seeds[0]);
    float cost = TG_UNREACHED;
    for (int32_t index = tg_keys_lower_bound(targets, tg_make_key(sector, 0, 0));
         index < targets->count && tg_key_sector(targets->items[index]) == sector; index++) {
        const tg_key key = targets->items[index];
        if (tg_layer_region(state->network->layer, key) == region) {
            cost = tg_min_float(cost, tg_cost_map_at(map, key));
        }
    }
    return cost;
}

/* The starts of a map that lie in one region. */
static throng_status add_party(search *state, const tg_cost_map *map, int32_t region,
                               const tg_keys *targets) {
    tg_router *router = state->router;
    const tg_party party = {tg_key_sector(map->seeds[0]),
                            tg_distance(map->seed_bounds.low, map->seed_bounds.high),
                            cost_within_sector(state, map, region, targets), TG_NONE};
    const tg_hub *hub = NULL;
    TG_TRY(enter_sector(state, party.sector, &hub));
    TG_TRY(TG_RESERVE_MORE(state->plan->allocator, &router->legs, hub->count));
    for (int32_t index = 0; index < hub->count; index++) {
        const tg_end *end = &hub->ends[index];
        if (end->region == region && end->leaves) {
            tg_node *node = touch(router, end->node);
            const float cost = tg_cost_map_at(map, end->key) + end->toll;
            const tg_leg leg = {router->parties.count, index, end->node, cost, node->first_leg};
            node->first_leg = router->legs.count;
            TG_APPEND(&router->legs, leg);
        }
    }
    state->unrouted += party.cost >= TG_UNREACHED;
    return TG_PUSH(state->plan->allocator, &router->parties, party);
}

static throng_status add_parties(search *state, const tg_cost_map *map, const tg_keys *targets) {
    bool seen[TG_MAX_RUNS] = {false};
    for (int32_t index = 0; index < map->seed_count; index++) {
        const int32_t region = tg_layer_region(state->network->layer, map->seeds[index]);
        if (!seen[region]) {
            seen[region] = true;
            TG_TRY(add_party(state, map, region, targets));
        }
    }
    return THRONG_OK;
}

/* Leaves the map of a sector's keys in the workspace, once its hub has no more need of that. */
static throng_status solve_sector(search *state, const tg_key *keys, int32_t count) {
    const tg_hub *hub = NULL;
    TG_TRY(enter_sector(state, tg_key_sector(keys[0]), &hub));
    tg_cost_map_set(&state->workspace->map, state->network->layer, keys, count);
    tg_cost_map_solve(&state->workspace->map, &state->workspace->solver, state->simd);
    state->router->work++;
    return THRONG_OK;
}

static float limit_for(const search *state, const tg_party *party) {
    return party->cost + party->spread + state->slack;
}

static void set_limit(search *state) {
    tg_router *router = state->router;
    router->limit = 0;
    for (int32_t index = 0; index < router->parties.count; index++) {
        router->limit =
            tg_max_float(router->limit, limit_for(state, &router->parties.items[index]));
    }
}

static void reach_parties(search *state, const tg_node *node) {
    tg_router *router = state->router;
    for (int32_t index = node->first_leg; index != TG_NONE;
         index = router->legs.items[index].next) {
        const tg_leg *leg = &router->legs.items[index];
        tg_party *party = &router->parties.items[leg->party];
        if (leg->cost + node->cost < party->cost) {
            const bool set_the_limit = limit_for(state, party) >= router->limit;
            state->unrouted -= party->cost >= TG_UNREACHED;
            party->cost = leg->cost + node->cost;
            party->exit = leg->end;
            if (state->unrouted == 0 && set_the_limit) {
                set_limit(state);
            }
        }
    }
}

/* Most offers would fail, and unpredictably, so they are sifted without a branch. */
static inline uint64_t find_gains(const tg_router *router, const tg_end *ends,
                                  const float *crossings, int32_t count, float cost) {
    uint64_t gains = 0;
    for (int32_t index = count - 1; index >= 0; index--) {
        const tg_node *node = &router->nodes.items[ends[index].node];
        const float offered = cost + crossings[index] + ends[index].toll;
        gains = 2 * gains + (offered < node->cost);
    }
    return gains;
}

/* Only the side that the node was not reached from can have anything to gain. */
static throng_status expand(search *state, const tg_node *node) {
    const tg_hub *hub = NULL;
    TG_TRY(enter_sector(state, node->far_side, &hub));
    const int32_t exit =
        node->far_berth.border < TG_BORDER_COUNT
            ? tg_end_at(hub, node->far_berth)
            : tg_far_end(tg_router_hub(state->router, node->sector), node->entry, hub);
    const float *crossings = &hub->costs[(ptrdiff_t)exit * hub->count];
    const float cost = node->cost + hub->ends[exit].toll;
    for (int32_t first = 0; first < hub->count; first += 64) {
        for (uint64_t gains = find_gains(state->router, hub->ends + first, crossings + first,
                                         tg_min(hub->count - first, 64), cost);
             gains != 0;) {
            const int32_t entry = first + tg_take_bit(&gains);
            offer(state, hub, entry, exit, cost + crossings[entry]);
        }
    }
    return THRONG_OK;
}

static throng_status settle_nodes(search *state) {
    tg_router *router = state->router;
    set_limit(state);
    int32_t settled = 0;
    for (int32_t number = 0; tg_frontier_pop(&router->frontier, router->limit, &number);) {
        tg_node *node = &router->nodes.items[number];
        if (!node->settled) {
            node->settled = true;
            settled++;
            reach_parties(state, node);
            TG_TRY(expand(state, node));
        }
    }
    router->settled = settled;
    router->work += settled / TG_NODES_PER_WORK;
    return THRONG_OK;
}

static search begin_search(tg_router *router, const tg_plan *plan, const tg_key *starts,
                           int32_t count, throng_simd simd, tg_workspace *workspace) {
    const tg_box bounds = tg_keys_bounds(&plan->network->layer->frame, starts, count);
    return (search){.router = router,
                    .plan = plan,
                    .network = plan->network,
                    .simd = simd,
                    .workspace = workspace,
                    .start_bounds = bounds,
                    .shortcut_bound = tg_plan_shortcut_bound(plan, bounds)};
}

/* The ways out that the starts reach without a high toll, and the least toll beyond those. */
typedef struct enclosure {
    struct {
        int32_t sector, end;
    } exits[MOST_SHUT_IN];
    int32_t count;
    float toll;
} enclosure;

static void try_exit(const search *state, enclosure *inside, const tg_hub *hub, int32_t end,
                     float toll) {
    const tg_node *node = &state->router->nodes.items[hub->ends[end].node];
    if (toll > HIGH_TOLL) {
        inside->toll = tg_min_float(inside->toll, toll);
    } else if (inside->count == MOST_SHUT_IN) {
        inside->toll = 0;
    } else if (!node->is_shut_in) {
        touch(state->router, hub->ends[end].node)->is_shut_in = true;
        inside->exits[inside->count].sector = tg_key_sector(hub->ends[end].key);
        inside->exits[inside->count++].end = end;
    }
}

static throng_status look_beyond(const search *state, enclosure *inside, int32_t exit) {
    const tg_hub *near = tg_router_hub(state->router, inside->exits[exit].sector);
    const tg_end *end = &near->ends[inside->exits[exit].end];
    const tg_hub *hub = NULL;
    TG_TRY(enter_sector(state, end->far_side, &hub));
    const int32_t entry = tg_far_end(near, inside->exits[exit].end, hub);
    const throng_vec2 landing = tg_key_centre(&state->network->layer->frame, hub->ends[entry].key);
    for (int32_t next = 0; next < hub->count; next++) {
        try_exit(state, inside, hub, next,
                 hub->costs[entry * hub->count + next] + hub->ends[next].toll -
                     tg_distance(landing, hub->ends[next].point));
    }
    return THRONG_OK;
}

/* Walks forwards from the parties, for as long as they seem to be shut in. */
static throng_status find_toll(search *state) {
    tg_router *router = state->router;
    enclosure inside = {.toll = TG_UNREACHED};
    TG_TRY(TG_RESERVE_MORE(state->plan->allocator, &router->touched, MOST_SHUT_IN));
    for (int32_t index = 0; index < router->legs.count; index++) {
        const tg_leg *leg = &router->legs.items[index];
        const tg_hub *hub = tg_router_hub(router, router->parties.items[leg->party].sector);
        try_exit(state, &inside, hub, leg->end,
                 leg->cost - tg_box_distance(state->start_bounds, hub->ends[leg->end].point));
    }
    for (int32_t exit = 0;
         exit < inside.count && tg_within(inside.toll, HIGH_TOLL, TG_UNREACHED / 2); exit++) {
        TG_TRY(look_beyond(state, &inside, exit));
    }
    /* It is rounded down by more than sums of costs can err. */
    state->toll = inside.toll < TG_UNREACHED / 2 ? inside.toll * (1 - 0x1p-20F) : 0;
    return THRONG_OK;
}

throng_status tg_router_search(tg_router *router, const tg_plan *plan, const tg_keys *starts,
                               const tg_keys *targets, float slack, throng_simd simd,
                               tg_workspace *workspace) {
    TG_TRY(reset(router, plan));
    search state = begin_search(router, plan, starts->items, starts->count, simd, workspace);
    state.slack = slack;
    for (int32_t first = 0, end = 0; first < starts->count; first = end) {
        end = tg_sector_keys_end(starts, first);
        TG_TRY(solve_sector(&state, starts->items + first, end - first));
        TG_TRY(add_parties(&state, &workspace->map, targets));
    }
    TG_TRY(find_toll(&state));
    for (int32_t first = 0, end = 0; first < targets->count; first = end) {
        end = tg_sector_keys_end(targets, first);
        TG_TRY(solve_sector(&state, targets->items + first, end - first));
        TG_TRY(add_targets(&state, &workspace->map));
    }
    return settle_nodes(&state);
}

/* Legs and edges are measured in different ways, and across dear cells they differ by more than a
 * long walk costs. A route may then leave its first sector only to come back by a cheap edge, and
 * a unit that asks again as it goes would circle. So this drops any loop that leads back to a
 * place as easily reached from within. A last leg that is a guess stays, to be checked. */
static void drop_loops(tg_router *router, const tg_cost_map *start, bool has_guess) {
    tg_party *party = &router->parties.items[0];
    const float most = party->cost * (1 + 0x1p-20F);
    for (int32_t sector = party->sector, exit = party->exit; exit != TG_NONE;) {
        const tg_node *node = &router->nodes.items[tg_router_hub(router, sector)->ends[exit].node];
        sector = node->sector;
        exit = node->exit;
        if (sector == party->sector && (exit != TG_NONE || !has_guess)) {
            const tg_end *entry = &tg_router_hub(router, sector)->ends[node->entry];
            const float within = tg_cost_map_at(start, entry->key) + (node->cost - entry->toll);
            party->exit = within <= most ? exit : party->exit;
        }
    }
}

throng_status tg_router_search_between(tg_router *router, const tg_plan *plan,
                                       const tg_cost_maps *maps, const tg_keys *targets,
                                       throng_simd simd, tg_workspace *workspace) {
    TG_TRY(reset(router, plan));
    const tg_cost_map *start = &maps->items[0];
    search state = begin_search(router, plan, start->seeds, 1, simd, workspace);
    TG_TRY(
        add_party(&state, start, tg_layer_region(plan->network->layer, start->seeds[0]), targets));
    TG_TRY(find_toll(&state));
    bool has_guess = false;
    for (int32_t index = 1; index < maps->count; index++) {
        TG_TRY(add_targets(&state, &maps->items[index]));
        has_guess |= !maps->items[index].is_solved;
    }
    TG_TRY(settle_nodes(&state));
    if (start->is_solved) {
        drop_loops(router, start, has_guess);
    }
    return THRONG_OK;
}

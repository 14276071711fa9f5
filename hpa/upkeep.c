/* Keeps each network in step with the grid, and decides when its hubs are rebuilt. */
#include "hpa/overlay.h"

enum {
    /* A millisecond or two on one thread. After a bigger edit the rest wait for later updates, or
     * for a route search that needs them. */
    HUBS_PER_UPDATE = 24,
    /* Where holders come and go all the time, as in a battle, a hub would be rebuilt in vain. */
    QUIET_UPDATES = 20
};

void tg_hub_outdate(tg_network *network, tg_hub *hub) {
    hub->stale = true;
    hub->debt = network == network->base->occupied ? QUIET_UPDATES : 1;
    hub->stamp = ++network->stamps;
    network->has_stale_hubs = true;
}

typedef struct sizing {
    const tg_class *class;
    int32_t size;
} sizing;

static void weigh_for_size(const void *context, int32_t sector, tg_weight *weights) {
    const sizing *job = context;
    const uint8_t *sizes = tg_clearance_window(&job->class->clearance, sector);
    const tg_weight *ground = job->class->layer.sectors[sector].ground.weights;
    for (int32_t index = 0; index < TG_WINDOW_CELLS; index++) {
        const tg_weight weight = ground[index];
        weights[index] = sizes[index] >= job->size ? weight : TG_WALL_WEIGHT;
    }
}

static void list_changes(tg_network *base, const uint32_t *revisions, uint32_t seen) {
    base->work_list.count = 0;
    for (int32_t sector = 0; sector < base->layer->frame.sector_count; sector++) {
        if (revisions[sector] > seen) {
            TG_APPEND(&base->work_list, (uint32_t)sector);
        }
    }
}

bool tg_sized_layer_lags(const tg_network *base) {
    return base->layer->size > 1 && base->seen.clearance != base->class->clearance.revision;
}

void tg_network_follow_clearance(const throng_grid *grid, tg_network *base) {
    const tg_class *class = base->class;
    if (tg_sized_layer_lags(base)) {
        list_changes(base, class->clearance.revisions, base->seen.clearance);
        const sizing job = {class, base->layer->size};
        tg_layer_rebuild(&base->own_layer, &grid->runtime, &base->work_list, weigh_for_size, &job);
        base->seen.clearance = class->clearance.revision;
    }
}

/* TG_NO_KEY unless it is open. An end does not fall with its deck. */
static tg_key end_of_jump(const tg_layer *layer, int32_t level, throng_vec2 position) {
    const throng_vec2 point = tg_shift(layer, position);
    const tg_layer *view = level > 0 ? tg_layer_on(layer, level) : tg_layer_at(layer, 0, point);
    return tg_layer_cell_is_open(view, tg_cell_of(point)) ? tg_layer_key(view, point) : TG_NO_KEY;
}

static tg_jump usable_jump(const tg_network *network, tg_jump jump) {
    jump.from = end_of_jump(network->layer, jump.take_off_level, jump.take_off);
    jump.to = end_of_jump(network->layer, jump.landing_level, jump.landing);
    const bool is_usable =
        tg_admits(0, jump.classes, network->class->number) && jump.from != jump.to &&
        jump.from != TG_NO_KEY && jump.to != TG_NO_KEY &&
        (tg_has_levels(network->layer) || jump.take_off_level + jump.landing_level == 0);
    return is_usable ? jump : (tg_jump){0};
}

static bool lies_on(const tg_network *network, const tg_network *base) {
    return network != NULL && network != base && network->base == base;
}

static void outdate_hubs_at(const throng_graph *graph, const tg_network *base, tg_key key) {
    const int32_t sector = tg_key_sector(key);
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_network *network = graph->networks.items[index];
        if (network == base ||
            (lies_on(network, base) && tg_overlay_patch(network, sector) != NULL)) {
            tg_hub_outdate(network, network->hubs[sector]);
        }
    }
}

static void outdate_jump(const throng_graph *graph, const tg_network *base, tg_jump jump) {
    if (jump.classes != 0) {
        outdate_hubs_at(graph, base, jump.from);
        outdate_hubs_at(graph, base, jump.to);
    }
}

static void follow_links(const throng_graph *graph, tg_network *base) {
    const throng_grid *grid = graph->grid;
    while (base->jumps.count < grid->jumps.count) {
        TG_APPEND(&base->jumps, (tg_jump){0});
    }
    for (int32_t index = 0; index < grid->jumps.count; index++) {
        const tg_jump jump = usable_jump(base, grid->jumps.items[index]);
        tg_jump *known = &base->jumps.items[index];
        if (jump.generation != known->generation || jump.from != known->from ||
            jump.to != known->to) {
            outdate_jump(graph, base, *known);
            outdate_jump(graph, base, jump);
            base->usable_jumps += (jump.classes != 0) - (known->classes != 0);
            *known = jump;
        }
    }
    base->seen.links = grid->link_revision;
}

bool tg_network_lags(const throng_grid *grid, const tg_network *network) {
    const tg_network *base = network->base;
    return base->seen.layer != base->layer->revision || base->seen.links != grid->link_revision ||
           tg_sized_layer_lags(base) ||
           (network == base->occupied && base->seen.occupancy != grid->occupancy.revision);
}

throng_status tg_network_reserve_jumps(throng_graph *graph, tg_network *base) {
    const int32_t capacity = base->jumps.capacity;
    TG_TRY(TG_RESERVE(&graph->grid->runtime.allocator, &base->jumps, graph->grid->jumps.count));
    for (int32_t index = 0; base->jumps.capacity != capacity && index < graph->networks.count;
         index++) {
        tg_network *network = graph->networks.items[index];
        if (network != NULL && network->base == base) {
            network->jumps = base->jumps;
        }
    }
    return THRONG_OK;
}

throng_status tg_network_follow_grid(throng_graph *graph, tg_network *base) {
    const throng_grid *grid = graph->grid;
    if (!tg_network_lags(grid, base)) {
        return THRONG_OK;
    }
    TG_TRY(tg_network_reserve_jumps(graph, base));
    base->revision++;
    tg_network_follow_clearance(grid, base);
    list_changes(base, base->layer->revisions, base->seen.layer);
    for (int32_t index = 0; index < base->work_list.count; index++) {
        tg_hub_outdate(base, base->hubs[base->work_list.items[index]]);
    }
    base->seen.layer = base->layer->revision;
    follow_links(graph, base);
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_network *network = graph->networks.items[index];
        if (lies_on(network, base)) {
            tg_overlay_follow_base(network);
        }
    }
    return THRONG_OK;
}

/* Counts debts down, and pays those that are due while the allowance lasts. */
static void pay_debts(const tg_network *network, int32_t *allowance) {
    for (int32_t index = 0; network->has_stale_hubs && index < tg_own_hub_count(network); index++) {
        tg_hub *hub = network->hubs[tg_own_hub_sector(network, index)];
        const bool pays = hub->debt == 1 && *allowance > 0;
        *allowance -= pays;
        hub->debt = (uint8_t)(hub->debt - (pays || hub->debt > 1));
    }
}

throng_status tg_graph_catch_up(throng_graph *graph) {
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_network *network = graph->networks.items[index];
        if (network != NULL && network == network->base) {
            TG_TRY(tg_network_follow_grid(graph, network));
            TG_TRY(tg_overlay_follow_occupancy(graph, network->occupied));
        }
    }
    return THRONG_OK;
}

static throng_status update(throng_graph *graph, bool is_bounded) {
    TG_TRY(tg_graph_catch_up(graph));
    int32_t allowance = HUBS_PER_UPDATE;
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_network *network = graph->networks.items[index];
        if (network == NULL || tg_is_crowd_overlay(network) || !network->base->is_prepared) {
            continue;
        }
        if (is_bounded) {
            pay_debts(network, &allowance);
        }
        TG_TRY(tg_hubs_rebuild(graph, network, !is_bounded));
    }
    TG_VALIDATE(tg_graph_validate(graph));
    return THRONG_OK;
}

throng_status tg_graph_advance(throng_graph *graph) {
    return update(graph, true);
}

throng_status throng_graph_update(throng_graph *graph) {
    return graph != NULL ? update(graph, false) : THRONG_INVALID_ARGUMENT;
}

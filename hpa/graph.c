/* Keeps each network in step with the grid. */
#include "hpa/graph.h"

#include "grid/ray.h"

throng_status tg_body_of(const throng_grid *grid, throng_mover mover, tg_body *body) {
    const float radius = mover.radius / grid->frame.cell_size;
    if (!tg_grid_has_class(grid, mover.movement_class) ||
        !(radius >= 0 && radius <= THRONG_MAX_RADIUS_CELLS)) {
        return THRONG_INVALID_ARGUMENT;
    }
    /* The allowance keeps a radius of exactly n/2 cells at size n, however the division rounds. */
    const int32_t size = tg_max(-tg_floor(1e-4 - 2.0 * radius), 1);
    *body = (tg_body){mover.movement_class, size,
                      tg_clamp_float(radius - (float)(size - 1) / 2, TG_LEAST_MARGIN, 0.5F)};
    return THRONG_OK;
}

throng_status throng_graph_create(throng_grid *grid, throng_graph **graph) {
    if (grid == NULL || graph == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_allocator *allocator = &grid->runtime.allocator;
    throng_graph *made = tg_allocate(allocator, 1, sizeof *made);
    tg_workspace *workspaces =
        tg_allocate(allocator, (size_t)grid->runtime.jobs.worker_count, sizeof *workspaces);
    if (made == NULL || workspaces == NULL) {
        TG_RELEASE_ALL(allocator, made, workspaces);
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (throng_graph){.grid = grid, .workspaces = workspaces};
    *graph = made;
    return THRONG_OK;
}

static void destroy_network(const throng_grid *grid, tg_network *network) {
    const throng_allocator *allocator = &grid->runtime.allocator;
    for (int32_t sector = 0; network->hubs != NULL && sector < grid->frame.sector_count; sector++) {
        tg_release(allocator, network->hubs[sector].ends);
    }
    tg_layer_free(&network->sized_layer, allocator);
    TG_RELEASE_ALL(allocator, network->hubs, network->jumps.items, network->work_list.items,
                   network);
}

void throng_graph_destroy(throng_graph *graph) {
    if (graph == NULL) {
        return;
    }
    for (int32_t index = 0; index < graph->networks.count; index++) {
        destroy_network(graph->grid, graph->networks.items[index]);
    }
    const throng_allocator *allocator = &graph->grid->runtime.allocator;
    TG_RELEASE_ALL(allocator, graph->networks.items, graph->workspaces, graph);
}

static void mark_hub(tg_network *network, int32_t sector) {
    if (network->hubs != NULL) {
        network->hubs[sector].stale = true;
        network->has_stale_hubs = true;
    }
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

static void follow_clearance(const throng_grid *grid, tg_network *network) {
    const tg_class *class = &grid->classes[network->movement_class];
    if (network->layer->size > 1 && network->seen_clearance != class->clearance.revision) {
        network->work_list.count = 0;
        for (int32_t sector = 0; sector < grid->frame.sector_count; sector++) {
            if (class->clearance.revisions[sector] > network->seen_clearance) {
                TG_APPEND(&network->work_list, (uint32_t)sector);
            }
        }
        const sizing job = {class, network->layer->size};
        tg_layer_rebuild(&network->sized_layer, &grid->runtime, &network->work_list, weigh_for_size,
                         &job);
    }
    network->seen_clearance = class->clearance.revision;
}

static tg_jump usable_jump(const tg_network *network, tg_jump jump) {
    const tg_layer *layer = network->layer;
    const throng_cell from = tg_cell_of(tg_shift(layer, jump.take_off));
    const throng_cell to = tg_cell_of(tg_shift(layer, jump.landing));
    if (!tg_has_bit(jump.classes, network->movement_class) || tg_same_cell(from, to) ||
        !tg_layer_cell_is_open(layer, from) || !tg_layer_cell_is_open(layer, to)) {
        return (tg_jump){0};
    }
    jump.from = tg_key_of(&layer->frame, from);
    jump.to = tg_key_of(&layer->frame, to);
    return jump;
}

static void mark_jump(tg_network *network, tg_jump jump) {
    if (jump.classes != 0) {
        mark_hub(network, tg_key_sector(jump.from));
        mark_hub(network, tg_key_sector(jump.to));
    }
}

static void follow_links(const throng_grid *grid, tg_network *network) {
    while (network->jumps.count < grid->jumps.count) {
        TG_APPEND(&network->jumps, (tg_jump){0});
    }
    for (int32_t index = 0; index < grid->jumps.count; index++) {
        const tg_jump jump = usable_jump(network, grid->jumps.items[index]);
        tg_jump *known = &network->jumps.items[index];
        if (jump.generation != known->generation) {
            mark_jump(network, *known);
            mark_jump(network, jump);
            network->usable_jumps += (jump.classes != 0) - (known->classes != 0);
            *known = jump;
        }
    }
    network->seen_links = grid->link_revision;
}

bool tg_network_lags(const throng_grid *grid, const tg_network *network) {
    return network->seen_layer != network->layer->revision ||
           network->seen_links != grid->link_revision ||
           (network->layer->size > 1 &&
            network->seen_clearance != grid->classes[network->movement_class].clearance.revision);
}

static throng_status catch_up(throng_graph *graph, tg_network *network) {
    const throng_grid *grid = graph->grid;
    follow_clearance(grid, network);
    TG_TRY(TG_RESERVE(&grid->runtime.allocator, &network->jumps, grid->jumps.count));
    if (tg_network_lags(grid, network)) {
        for (int32_t sector = 0; sector < grid->frame.sector_count; sector++) {
            if (network->layer->revisions[sector] > network->seen_layer) {
                mark_hub(network, sector);
            }
        }
        network->seen_layer = network->layer->revision;
        follow_links(grid, network);
        network->revision++;
    }
    return network->has_stale_hubs ? tg_hubs_rebuild(graph, network) : THRONG_OK;
}

throng_status throng_graph_update(throng_graph *graph) {
    if (graph == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t index = 0; index < graph->networks.count; index++) {
        TG_TRY(catch_up(graph, graph->networks.items[index]));
    }
    return THRONG_OK;
}

static throng_status init_network(throng_grid *grid, tg_network *network, tg_body body) {
    const throng_allocator *allocator = &grid->runtime.allocator;
    const tg_layer *walls = &grid->classes[body.movement_class].layer;
    *network = (tg_network){.movement_class = body.movement_class,
                            .layer = walls,
                            .walls = walls,
                            .link_slots = &grid->link_slots};
    TG_TRY(TG_RESERVE(allocator, &network->work_list, grid->frame.sector_count));
    if (body.size == 1) {
        return THRONG_OK;
    }
    network->layer = &network->sized_layer;
    TG_TRY(tg_layer_init(&network->sized_layer, allocator, &grid->frame, body.size));
    return tg_grid_serve_size(grid, body.movement_class, body.size);
}

throng_status tg_graph_add_network(throng_graph *graph, tg_body body, tg_network **network) {
    const throng_allocator *allocator = &graph->grid->runtime.allocator;
    TG_TRY(TG_RESERVE_MORE(allocator, &graph->networks, 1));
    tg_network *made = tg_allocate(allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    const throng_status status = init_network(graph->grid, made, body);
    if (status != THRONG_OK) {
        destroy_network(graph->grid, made);
        return status;
    }
    TG_APPEND(&graph->networks, made);
    *network = made;
    return THRONG_OK;
}

throng_status tg_network_add_hubs(const throng_grid *grid, tg_network *network) {
    network->hubs = tg_allocate_zeroed(&grid->runtime.allocator, (size_t)grid->frame.sector_count,
                                       sizeof *network->hubs);
    for (int32_t sector = 0; sector < grid->frame.sector_count; sector++) {
        mark_hub(network, sector);
    }
    return network->hubs != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY;
}

tg_network *tg_graph_network(const throng_graph *graph, tg_body body) {
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_network *network = graph->networks.items[index];
        if (network->movement_class == body.movement_class && network->layer->size == body.size) {
            return network;
        }
    }
    return NULL;
}

throng_status tg_graph_provide(throng_graph *graph, tg_body body, bool with_hubs,
                               tg_network **network) {
    *network = tg_graph_network(graph, body);
    if (*network == NULL) {
        TG_TRY(tg_graph_add_network(graph, body, network));
        follow_clearance(graph->grid, *network);
    }
    if (with_hubs && (*network)->hubs == NULL) {
        TG_TRY(tg_network_add_hubs(graph->grid, *network));
    }
    return catch_up(graph, *network);
}

throng_status throng_graph_prepare(throng_graph *graph, throng_mover mover) {
    if (graph == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_body body;
    TG_TRY(tg_body_of(graph->grid, mover, &body));
    tg_network *network = NULL;
    TG_TRY(tg_graph_provide(graph, body, true, &network));
    return throng_graph_update(graph);
}

throng_status tg_graph_find(const throng_graph *graph, throng_mover mover, tg_body *body,
                            const tg_network **network) {
    if (graph == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_body_of(graph->grid, mover, body));
    const tg_network *found = tg_graph_network(graph, *body);
    if (found == NULL || found->hubs == NULL || found->has_stale_hubs ||
        tg_network_lags(graph->grid, found)) {
        return THRONG_NOT_READY;
    }
    *network = found;
    return THRONG_OK;
}

int32_t tg_graph_network_index(const throng_graph *graph, const tg_network *network) {
    int32_t index = 0;
    while (graph->networks.items[index] != network) {
        index++;
    }
    return index;
}

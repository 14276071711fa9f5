/* Making, finding and destroying a graph's networks. */
#include "hpa/graph.h"

#include "grid/ray.h"
#include "hpa/overlay.h"

throng_status tg_body_of(const throng_grid *grid, throng_mover mover, tg_body *body) {
    const float radius = mover.radius / grid->frame.cell_size;
    if (!tg_names_class(grid, mover.movement_class) ||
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

void tg_base_free(const throng_grid *grid, tg_network *base) {
    if (base == NULL) {
        return;
    }
    const throng_allocator *allocator = &grid->runtime.allocator;
    for (int32_t sector = 0; base->own_hubs != NULL && sector < grid->frame.sector_count;
         sector++) {
        tg_release(allocator, base->own_hubs[sector].ends);
    }
    tg_layer_free(&base->own_layer, allocator);
    TG_RELEASE_ALL(allocator, base->hubs, base->own_hubs, base->jumps.items, base->work_list.items,
                   base);
}

void throng_graph_destroy(throng_graph *graph) {
    if (graph == NULL) {
        return;
    }
    const throng_allocator *allocator = &graph->grid->runtime.allocator;
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_network *network = graph->networks.items[index];
        if (network != NULL && network != network->base) {
            tg_overlay_destroy(graph, network);
        }
    }
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_base_free(graph->grid, graph->networks.items[index]);
    }
    TG_RELEASE_ALL(allocator, graph->networks.items, graph->workspaces, graph);
}

void tg_graph_enter(throng_graph *graph, tg_network *network) {
    network->index = 0;
    while (tg_graph_network_at(graph, network->index) != NULL) {
        network->index++;
    }
    if (network->index == graph->networks.count) {
        TG_APPEND(&graph->networks, NULL);
    }
    graph->networks.items[network->index] = network;
}

void tg_graph_withdraw(throng_graph *graph, const tg_network *network) {
    graph->networks.items[network->index] = NULL;
    while (graph->networks.count > 0 && graph->networks.items[graph->networks.count - 1] == NULL) {
        graph->networks.count--;
    }
}

static throng_status init_base(const throng_grid *grid, tg_network *base, tg_body body) {
    const throng_allocator *allocator = &grid->runtime.allocator;
    const int32_t count = grid->frame.sector_count;
    const tg_class *class = tg_find_class(grid, body.movement_class);
    const tg_layer *walls = &class->layer;
    *base = (tg_network){.class = class,
                         .layer = body.size == 1 ? walls : &base->own_layer,
                         .walls = walls,
                         .allocator = &grid->runtime.allocator,
                         .link_slots = &grid->link_slots,
                         .has_stale_hubs = true,
                         .base = base};
    base->hubs = tg_allocate(allocator, (size_t)count, sizeof(tg_hub *));
    base->own_hubs = tg_allocate_zeroed(allocator, (size_t)count, sizeof *base->own_hubs);
    if (base->hubs == NULL || base->own_hubs == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t sector = 0; sector < count; sector++) {
        base->own_hubs[sector].stale = true;
        base->hubs[sector] = &base->own_hubs[sector];
    }
    TG_TRY(TG_RESERVE(allocator, &base->work_list, count));
    return body.size > 1 ? tg_layer_init(&base->own_layer, allocator, &grid->frame, body.size,
                                         body.movement_class == THRONG_FLYING_CLASS)
                         : THRONG_OK;
}

throng_status tg_base_make(const throng_grid *grid, tg_body body, tg_network **base) {
    tg_network *made = tg_allocate(&grid->runtime.allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    const throng_status status = init_base(grid, made, body);
    if (status != THRONG_OK) {
        tg_base_free(grid, made);
        return status;
    }
    *base = made;
    return THRONG_OK;
}

tg_network *tg_graph_network(const throng_graph *graph, tg_body body) {
    for (int32_t index = 0; index < graph->networks.count; index++) {
        const tg_network *network = graph->networks.items[index];
        if (network != NULL && network->class->number == body.movement_class &&
            network->layer->size == body.size) {
            return network->base;
        }
    }
    return NULL;
}

throng_status throng_graph_prepare(throng_graph *graph, throng_mover mover) {
    if (graph == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_body body;
    TG_TRY(tg_body_of(graph->grid, mover, &body));
    tg_network *base = NULL;
    TG_TRY(throng_graph_update(graph));
    return tg_graph_provide(graph, body, true, &base);
}

throng_status tg_graph_find(const throng_graph *graph, throng_mover mover, tg_body *body,
                            const tg_network **network) {
    if (graph == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_body_of(graph->grid, mover, body));
    const tg_network *base = tg_graph_network(graph, *body);
    if (base == NULL || !base->is_prepared || tg_network_lags(graph->grid, base->occupied)) {
        return THRONG_NOT_READY;
    }
    *network = base->occupied;
    return THRONG_OK;
}

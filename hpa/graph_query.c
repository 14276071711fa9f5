/* Questions that a game asks of the portal graph. */
#include "grid/nearest.h"
#include "grid/ray.h"
#include "hpa/drafts.h"

typedef struct visitor {
    const tg_layer *layer;
    throng_graph_visitor visit;
    void *user;
} visitor;

/* A tie has both its ends in one cell, so it is reported as that cell's diagonal. */
static void report(const visitor *caller, throng_graph_part part, tg_key from, tg_key to,
                   float cost) {
    const tg_layer *layer = caller->layer;
    const throng_vec2 start = tg_key_centre(&layer->frame, from);
    const throng_vec2 end = tg_key_centre(&layer->frame, to);
    const bool is_tie = part == THRONG_GRAPH_PORTAL && tg_same_point(start, end);
    const tg_box line = is_tie ? tg_box_around(start, 0.5F) : (tg_box){start, end};
    caller->visit(caller->user, part, tg_from_layer(layer, line.low),
                  tg_from_layer(layer, line.high), cost);
}

static void visit_hub(const visitor *caller, const tg_drafts *drafts, const tg_network *network,
                      int32_t sector) {
    const tg_hub *hub = tg_drafts_hub(drafts, network, sector);
    for (int32_t from = 0; from < hub->count; from++) {
        const tg_end *end = &hub->ends[from];
        const tg_hub *far_hub = tg_drafts_hub(drafts, network, end->far_side);
        const tg_end *far = &far_hub->ends[tg_far_end(hub, from, far_hub)];
        const bool is_tie = from >= hub->first[TG_BORDER_COUNT] && end->enters && end->leaves;
        if (from < hub->first[TG_BORDER_WEST] || !end->enters ||
            (is_tie && sector < end->far_side)) {
            report(caller, end->enters ? THRONG_GRAPH_PORTAL : THRONG_GRAPH_LINK, end->key,
                   far->key, end->toll + far->toll);
        }
        for (int32_t to = from + 1; to < hub->count; to++) {
            const float cost = hub->costs[from * hub->count + to];
            if (cost < TG_UNREACHED) {
                report(caller, THRONG_GRAPH_EDGE, end->key, hub->ends[to].key, cost);
            }
        }
    }
}

static throng_status draft_all(const throng_runtime *runtime, const tg_network *network,
                               tg_drafts *drafts) {
    if (!network->has_stale_hubs && !network->base->has_stale_hubs) {
        return THRONG_OK;
    }
    tg_workspace *workspace = tg_allocate(&runtime->allocator, 1, sizeof *workspace);
    throng_status status = workspace != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY;
    for (int32_t sector = 0; status == THRONG_OK && sector < network->layer->frame.sector_count;
         sector++) {
        status = tg_drafts_provide(drafts, &runtime->allocator, network, sector, runtime->simd,
                                   workspace);
    }
    tg_release(&runtime->allocator, workspace);
    return status;
}

throng_status throng_graph_visit(const throng_graph *graph, throng_mover mover,
                                 throng_graph_visitor visit, void *user) {
    if (visit == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_body body;
    const tg_network *network = NULL;
    TG_TRY(tg_graph_find(graph, mover, &body, &network));
    const visitor caller = {network->layer, visit, user};
    tg_drafts drafts = {0};
    const throng_status status = draft_all(&graph->grid->runtime, network, &drafts);
    for (int32_t sector = 0; status == THRONG_OK && sector < network->layer->frame.sector_count;
         sector++) {
        visit_hub(&caller, &drafts, network, sector);
    }
    tg_drafts_free(&drafts, &graph->grid->runtime.allocator);
    return status;
}

static void count_part(void *user, throng_graph_part part, throng_vec2 from, throng_vec2 to,
                       float cost) {
    (void)from, (void)to, (void)cost;
    throng_graph_info *info = user;
    info->portal_count += part == THRONG_GRAPH_PORTAL;
    info->edge_count += part == THRONG_GRAPH_EDGE;
}

throng_status throng_graph_describe(const throng_graph *graph, throng_mover mover,
                                    throng_graph_info *info) {
    if (info == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_graph_info counts = {0, 0};
    TG_TRY(throng_graph_visit(graph, mover, count_part, &counts));
    *info = counts;
    return THRONG_OK;
}

static bool is_on_ground(const void *context, tg_key key) {
    const tg_layer *layer = context;
    return tg_key_level(&layer->frame, key) == 0;
}

throng_status throng_graph_nearest_free(const throng_graph *graph, throng_mover mover,
                                        throng_vec2 position, throng_vec2 *nearest) {
    if (nearest == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_body body;
    const tg_network *network = NULL;
    TG_TRY(tg_graph_find(graph, mover, &body, &network));
    const tg_layer *layer = network->layer;
    TG_TRY(tg_check_position(&layer->frame, position));
    const throng_vec2 point = tg_to_layer(layer, position);
    tg_nearest search = tg_nearest_to((tg_box){point, point});
    search.accepts = tg_has_levels(layer) ? is_on_ground : NULL;
    search.context = layer;
    tg_nearest_search(layer, &search);
    if (search.key == TG_NO_KEY) {
        return THRONG_NOT_FOUND;
    }
    const throng_vec2 inside =
        search.key == tg_layer_key(layer, point)
            ? point
            : tg_nearest_in_cell(tg_key_cell(&layer->frame, search.key), point);
    const throng_vec2 settled =
        tg_keep_off_walls(tg_layer_of(layer, tg_key_sector(search.key)), inside, body.margin);
    *nearest = tg_same_point(settled, point) ? position : tg_from_layer(layer, settled);
    return THRONG_OK;
}

/* Creating, describing and destroying a flow. */
#include "flowfield/field.h"

throng_flow_def throng_flow_default_def(void) {
    return (throng_flow_def){.cache_bytes = (size_t)16 << 20};
}

throng_status throng_flow_create(throng_grid *grid, const throng_flow_def *def,
                                 throng_flow **flow) {
    if (grid == NULL || flow == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_allocator *allocator = &grid->runtime.allocator;
    throng_graph *graph = NULL;
    TG_TRY(throng_graph_create(grid, &graph));
    throng_flow *made = tg_allocate(allocator, 1, sizeof *made);
    if (made == NULL) {
        throng_graph_destroy(graph);
        return THRONG_OUT_OF_MEMORY;
    }
    *made =
        (throng_flow){.grid = grid,
                      .allocator = allocator,
                      .graph = graph,
                      .cache_limit = (def != NULL ? *def : throng_flow_default_def()).cache_bytes};
    *flow = made;
    return THRONG_OK;
}

static void destroy_field(throng_flow *flow, tg_field *field) {
    tg_sheet_trim(flow, field, NULL);
    tg_plan_free(&field->plan);
    TG_RELEASE_ALL(flow->allocator, field->sheet.numbers, field->sheet.tiles.items,
                   field->sheet.hops.items, field->sheet.taken.items, field->record.starts.items,
                   field->record.corridor.items, field->starts.items, field->new_starts.items,
                   field->waiting.items, field->unfinished.items, field);
}

void throng_flow_destroy(throng_flow *flow) {
    if (flow == NULL) {
        return;
    }
    const throng_allocator *allocator = flow->allocator;
    for (int32_t index = 0; index < flow->fields.count; index++) {
        destroy_field(flow, flow->fields.items[index]);
    }
    while (flow->spare_tiles != NULL) {
        tg_tile *tile = flow->spare_tiles;
        flow->spare_tiles = tile->around[0];
        tg_release(allocator, tile);
    }
    for (int32_t index = 0; index < flow->requests.count; index++) {
        tg_release(allocator, flow->requests.items[index].starts.items);
    }
    throng_graph_destroy(flow->graph);
    tg_router_free(&flow->router, allocator);
    tg_slots_free(allocator, &flow->request_slots);
    TG_RELEASE_ALL(allocator, flow->requests.items, flow->fields.items, flow->goal.cells.items,
                   flow->open_starts.items, flow->targets.items, flow->corridor.items,
                   flow->beams[0].items, flow->beams[1].items, flow);
}

throng_graph *throng_flow_graph(throng_flow *flow) {
    return flow->graph;
}

throng_flow_info throng_flow_describe(const throng_flow *flow) {
    throng_flow_info info = flow->counters;
    info.spare_bytes = flow->tiles_made * sizeof(tg_tile);
    for (int32_t index = 0; index < flow->fields.count; index++) {
        const tg_field *field = flow->fields.items[index];
        info.spare_bytes -= (size_t)field->sheet.tiles.count * sizeof(tg_tile);
        if (field->users > 0) {
            info.field_count++;
            info.queued_count += tg_field_has_work(field);
            info.tile_count += field->sheet.tiles.count;
            info.live_bytes += tg_field_bytes(field);
        } else if (field->record.has_route) {
            info.cached_bytes += tg_field_bytes(field);
        }
    }
    return info;
}

/* A portal graph's state. Its hubs follow from its layers and jumps, so they are not saved. */
#include "snapshot/snapshot.h"

#include "hpa/graph.h"

static bool have_equal_jumps(const tg_network *first, const tg_network *second) {
    bool equal = first->jumps.count == second->jumps.count;
    for (int32_t index = 0; equal && index < first->jumps.count; index++) {
        const tg_jump *one = &first->jumps.items[index];
        const tg_jump *other = &second->jumps.items[index];
        equal = one->from == other->from && one->to == other->to && one->cost == other->cost &&
                one->classes == other->classes;
    }
    return equal;
}

static throng_status restore_hubs(throng_graph *graph, tg_network *network,
                                  const tg_network *twin) {
    TG_TRY(tg_network_add_hubs(graph->grid, network));
    /* One that lags is rebuilt when it catches up, and nothing may use it before then. */
    if (tg_network_lags(graph->grid, network)) {
        return THRONG_OK;
    }
    for (int32_t sector = 0; twin != NULL && sector < network->layer->frame.sector_count;
         sector++) {
        const tg_ground *ground = &network->layer->sectors[sector].ground;
        if (memcmp(ground->weights, twin->layer->sectors[sector].ground.weights,
                   sizeof ground->weights) == 0) {
            TG_TRY(tg_hub_copy(&graph->grid->runtime.allocator, &network->hubs[sector],
                               &twin->hubs[sector]));
        }
    }
    return tg_hubs_rebuild(graph, network);
}

static void check_jumps(tg_stream *stream, const throng_grid *grid, tg_network *network) {
    const bool lags = tg_network_lags(grid, network);
    tg_stream_check(stream, network->jumps.count <= grid->jumps.count);
    for (int32_t index = 0; index < network->jumps.count; index++) {
        const tg_jump *jump = &network->jumps.items[index];
        const bool valid = tg_key_is_valid(&grid->frame, jump->from) &&
                           tg_key_is_valid(&grid->frame, jump->to) &&
                           tg_within(jump->cost, 1, 1e6F) && jump->generation % 2 == 1 &&
                           (lags || (tg_layer_is_open(network->layer, jump->from) &&
                                     tg_layer_is_open(network->layer, jump->to)));
        tg_stream_check(
            stream, jump->classes != 0 ? valid : (jump->from | jump->to | jump->generation) == 0);
        network->usable_jumps += jump->classes != 0;
    }
}

static void stream_network(tg_stream *stream, throng_graph *graph, tg_network *network,
                           const throng_graph *similar) {
    const tg_body body = {network->movement_class, network->layer->size, 0};
    const tg_network *twin = similar != NULL ? tg_graph_network(similar, body) : NULL;
    if (body.size > 1) {
        tg_stream_layer(stream, &network->sized_layer, &graph->grid->runtime,
                        twin != NULL ? twin->layer : NULL, &network->work_list);
    }
    TG_STREAM(stream, network->revision);
    TG_STREAM(stream, network->seen_clearance);
    TG_STREAM(stream, network->seen_layer);
    TG_STREAM(stream, network->seen_links);
    TG_STREAM_ARRAY(stream, &network->jumps);
    if (tg_stream_reads(stream) && stream->status == THRONG_OK) {
        check_jumps(stream, graph->grid, network);
    }
    if (tg_stream_choice(stream, network->hubs != NULL) && tg_stream_reads(stream)) {
        const bool can_copy = twin != NULL && twin->hubs != NULL && !twin->has_stale_hubs &&
                              !tg_network_lags(similar->grid, twin) &&
                              have_equal_jumps(network, twin);
        tg_stream_try(stream, restore_hubs(graph, network, can_copy ? twin : NULL));
    }
}

void tg_stream_graph(tg_stream *stream, throng_graph *graph, const throng_graph *similar) {
    const throng_grid *grid = graph->grid;
    similar =
        similar != NULL && tg_frames_match(&similar->grid->frame, &grid->frame) ? similar : NULL;
    const int32_t count = tg_stream_count(stream, graph->networks.count, 8);
    for (int32_t index = 0; index < count && stream->status == THRONG_OK; index++) {
        tg_network *network = tg_stream_reads(stream) ? NULL : graph->networks.items[index];
        tg_body body = {0};
        body.movement_class = tg_stream_index(stream, network != NULL ? network->movement_class : 0,
                                              grid->class_count);
        body.size = tg_stream_index(stream, network != NULL ? network->layer->size : 0,
                                    grid->classes[body.movement_class].clearance.size_limit + 1);
        if (network != NULL ||
            (tg_stream_check(stream, body.size > 0 && tg_graph_network(graph, body) == NULL) &&
             tg_stream_try(stream, tg_graph_add_network(graph, body, &network)))) {
            stream_network(stream, graph, network, similar);
        }
    }
}

/* A portal graph's state. Its hubs follow from its layers and jumps, so only their debts are
 * saved. Bases come first, as overlays need them. */
#include "snapshot/snapshot.h"

#include "hpa/overlay.h"
#include "snapshot/version_1.h"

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

static throng_status restore_hubs(throng_graph *graph, tg_network *base,
                                  const throng_graph *similar, const tg_network *twin) {
    /* One that lags is rebuilt when it catches up, and nothing may use it before then. */
    if (!base->is_prepared || tg_network_lags(graph->grid, base)) {
        return THRONG_OK;
    }
    const bool can_copy =
        twin != NULL && !tg_network_lags(similar->grid, twin) && have_equal_jumps(base, twin);
    for (int32_t sector = 0; can_copy && sector < base->layer->frame.sector_count; sector++) {
        const tg_ground *ground = base->layer->grounds[sector];
        if (!twin->hubs[sector]->stale &&
            memcmp(ground->weights, twin->layer->grounds[sector]->weights,
                   sizeof ground->weights) == 0) {
            TG_TRY(tg_hub_copy(&graph->grid->runtime.allocator, base->hubs[sector],
                               twin->hubs[sector]));
        }
    }
    return tg_hubs_rebuild(graph, base, false);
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

static void stream_debts(tg_stream *stream, const tg_network *network) {
    const int32_t count = tg_own_hub_count(network);
    for (int32_t first = 0; first < count; first += 64) {
        uint8_t debts[64];
        const int32_t length = tg_min(count - first, 64);
        for (int32_t index = 0; index < length; index++) {
            debts[index] = network->hubs[tg_own_hub_sector(network, first + index)]->debt;
        }
        tg_stream_bytes(stream, debts, (size_t)length);
        for (int32_t index = 0; tg_stream_reads(stream) && index < length; index++) {
            network->hubs[tg_own_hub_sector(network, first + index)]->debt = debts[index];
        }
    }
}

static void stream_revisions(tg_stream *stream, tg_network *base) {
    if (tg_stream_predates(stream, 2)) {
        tg_network_1 old;
        TG_STREAM(stream, old);
        base->revision = old.revision;
        base->seen.clearance = old.seen_clearance;
        base->seen.layer = old.seen_layer;
        base->seen.links = old.seen_links;
        return;
    }
    TG_STREAM(stream, base->revision);
    TG_STREAM(stream, base->seen);
    stream_debts(stream, base);
}

static void stream_base(tg_stream *stream, throng_graph *graph, tg_network *base,
                        const throng_graph *similar) {
    const tg_body body = {base->class->number, base->layer->size, 0};
    const tg_network *twin = similar != NULL ? tg_graph_network(similar, body) : NULL;
    if (body.size > 1) {
        tg_stream_layer(stream, &base->own_layer, &graph->grid->runtime,
                        twin != NULL ? twin->layer : NULL, &base->work_list);
    }
    stream_revisions(stream, base);
    tg_stream_jumps(stream, &base->jumps);
    tg_stream_flag(stream, &base->is_prepared);
    if (!tg_stream_reads(stream) || stream->status != THRONG_OK) {
        return;
    }
    if (body.size > 1 && tg_stream_predates(stream, 2) && graph->grid->occupancy.counts != NULL) {
        tg_lift_holders_from_layer(&base->own_layer, base->walls);
    }
    const throng_grid *grid = graph->grid;
    tg_stream_check(stream, base->seen.layer <= base->layer->revision &&
                                base->seen.occupancy <= grid->occupancy.revision &&
                                base->seen.clearance <= base->class->clearance.revision);
    check_jumps(stream, grid, base);
    if (stream->status == THRONG_OK) {
        tg_stream_try(stream, restore_hubs(graph, base, similar, twin));
    }
}

static void place(throng_graph *graph, int32_t index, tg_network *network) {
    network->index = index;
    graph->networks.items[index] = network;
}

/* Streams which mover a base serves. Reading makes the base, or returns NULL. */
static tg_network *stream_mover(tg_stream *stream, throng_graph *graph, int32_t index) {
    const throng_grid *grid = graph->grid;
    tg_network *base = graph->networks.items[index];
    tg_body body = {0};
    body.movement_class =
        tg_stream_index(stream, base != NULL ? base->class->number : 0, INT32_MAX);
    const tg_class *class = tg_find_class(grid, body.movement_class);
    if (!tg_stream_check(stream, class != NULL)) {
        return NULL;
    }
    body.size = tg_stream_index(stream, base != NULL ? base->layer->size : 0,
                                class->clearance.size_limit + 1);
    if (base == NULL &&
        tg_stream_check(stream, body.size > 0 && tg_graph_network(graph, body) == NULL) &&
        tg_stream_try(stream, tg_base_make(grid, body, &base))) {
        place(graph, index, base);
    }
    return base;
}

static void hash_surcharges(tg_stream *stream, const tg_network *overlay) {
    for (int32_t index = 0; index < overlay->patched.count; index++) {
        tg_patch *patch = tg_overlay_patch(overlay, (int32_t)overlay->patched.items[index]);
        if (patch->has_surcharges && patch->digest == 0) {
            patch->digest = tg_hash_bytes(overlay->patched.items[index], patch->surcharges,
                                          sizeof patch->surcharges);
        }
        TG_STREAM(stream, patch->digest);
    }
}

static void write_surcharges(tg_stream *stream, const tg_network *overlay) {
    for (int32_t index = 0; index < overlay->patched.count; index++) {
        const int32_t sector = (int32_t)overlay->patched.items[index];
        tg_patch *patch = tg_overlay_patch(overlay, sector);
        if (patch->has_surcharges) {
            tg_stream_choice(stream, true);
            tg_stream_index(stream, sector, overlay->layer->frame.sector_count);
            TG_STREAM(stream, patch->surcharges);
        }
    }
    tg_stream_choice(stream, false);
}

static void read_surcharges(tg_stream *stream, throng_graph *graph, tg_network *overlay) {
    while (tg_stream_choice(stream, false)) {
        const int32_t sector = tg_stream_index(stream, 0, overlay->layer->frame.sector_count);
        tg_weight surcharges[TG_SECTOR_CELLS];
        TG_STREAM(stream, surcharges);
        if (tg_stream_check(stream, tg_surcharges_are_valid(surcharges))) {
            tg_stream_try(stream, tg_overlay_set(graph, overlay, sector, surcharges));
        }
    }
}

/* Until the graph's next update, a patch may hold weights that the grid no longer has. */
static void stream_lagging_patches(tg_stream *stream, const tg_network *overlay) {
    const tg_network *base = overlay->base;
    const bool lags = base->seen.layer != base->layer->revision;
    for (int32_t index = 0; lags && index < overlay->patched.count; index++) {
        const int32_t sector = (int32_t)overlay->patched.items[index];
        if (base->layer->revisions[sector] <= base->seen.layer) {
            continue;
        }
        tg_ground *ground = overlay->layer->grounds[sector];
        TG_STREAM(stream, ground->weights);
        if (tg_stream_reads(stream)) {
            tg_ground_measure(ground);
            tg_stream_check(stream, tg_window_is_sound(&base->layer->frame, sector, ground));
        }
    }
}

static void stream_overlay(tg_stream *stream, throng_graph *graph, tg_network *overlay) {
    if (tg_stream_reads(stream)) {
        read_surcharges(stream, graph, overlay);
    } else {
        (stream->mode == TG_HASHING ? hash_surcharges : write_surcharges)(stream, overlay);
    }
    stream_lagging_patches(stream, overlay);
    stream_debts(stream, overlay);
    tg_layer *layer = &overlay->own_layer;
    TG_STREAM(stream, overlay->revision);
    TG_STREAM(stream, layer->revision);
    tg_stream_bytes(stream, layer->revisions, (size_t)layer->frame.sector_count * sizeof(uint32_t));
}

/* Streams what an overlay lies on, and whether it is the one of holders. Reading makes it. */
static tg_network *stream_owner(tg_stream *stream, throng_graph *graph, int32_t index) {
    tg_network *overlay = graph->networks.items[index];
    tg_network *base = tg_graph_network_at(
        graph,
        tg_stream_index(stream, overlay != NULL ? overlay->base->index : 0, graph->networks.count));
    const bool is_occupied =
        tg_stream_choice(stream, overlay != NULL && overlay == overlay->base->occupied);
    if (overlay == NULL &&
        tg_stream_check(stream, base != NULL && base == base->base &&
                                    !(is_occupied && base->occupied != NULL)) &&
        tg_stream_try(stream, tg_overlay_make(stream->allocator, base, &overlay))) {
        place(graph, index, overlay);
        base->occupied = is_occupied ? overlay : base->occupied;
    }
    return overlay;
}

static void stream_networks(tg_stream *stream, throng_graph *graph, const throng_graph *similar) {
    const int32_t count = graph->networks.count;
    for (int32_t index = 0; index < count && stream->status == THRONG_OK; index++) {
        const tg_network *network = graph->networks.items[index];
        const bool is_base = tg_stream_predates(stream, 2) ||
                             tg_stream_choice(stream, network != NULL && network == network->base);
        tg_network *base = is_base ? stream_mover(stream, graph, index) : NULL;
        if (base != NULL) {
            stream_base(stream, graph, base, similar);
        }
    }
    for (int32_t index = 0; index < count && stream->status == THRONG_OK; index++) {
        const tg_network *network = graph->networks.items[index];
        const bool is_overlay = (network == NULL || network != network->base) &&
                                tg_stream_choice(stream, network != NULL);
        tg_network *overlay = is_overlay ? stream_owner(stream, graph, index) : NULL;
        if (overlay != NULL) {
            stream_overlay(stream, graph, overlay);
        }
    }
}

/* In version 1 fields lay on the base, holders and all. The overlay takes over its revisions. */
static throng_status add_occupied(throng_graph *graph, tg_network *base) {
    TG_TRY(tg_overlay_create(graph, base, &base->occupied));
    tg_network *overlay = base->occupied;
    TG_TRY(tg_overlay_follow_occupancy(graph, overlay));
    overlay->revision = base->revision;
    overlay->own_layer.revision = base->layer->revision;
    memcpy(overlay->own_layer.revisions, base->layer->revisions,
           (size_t)base->layer->frame.sector_count * sizeof(uint32_t));
    return THRONG_OK;
}

void tg_stream_graph(tg_stream *stream, throng_graph *graph, const throng_graph *similar) {
    const bool has_twin =
        similar != NULL && tg_frames_match(&similar->grid->frame, &graph->grid->frame);
    const int32_t count = tg_stream_count(stream, graph->networks.count, 2);
    TG_STREAM_MAKE_ITEMS(stream, &graph->networks, count);
    stream_networks(stream, graph, has_twin ? similar : NULL);
    for (int32_t index = 0; tg_stream_reads(stream) && stream->status == THRONG_OK && index < count;
         index++) {
        tg_network *network = graph->networks.items[index];
        if (tg_stream_predates(stream, 2)) {
            tg_stream_try(stream, add_occupied(graph, network));
        }
        tg_stream_check(stream,
                        network != NULL ? network->base->occupied != NULL : index < count - 1);
    }
}

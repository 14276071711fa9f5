/* Places a sector's portals. Two neighbours see their border
 * through each other's rim, so they agree on its portals without meeting. */
#include "hpa/graph.h"

#include <stdlib.h>

/* A wider opening gets several portals, so that no route bends far to pass through one. */
enum {
    WIDEST_PORTAL = 17,
    MOST_PARTS = 4 /* of that width; with more, a border could run out of node numbers */
};

/* Crossings this many times dearer than the cheapest near them part an opening, as a wall would. */
#define BARRIER_RATIO 4.0F

static tg_axis axis_of(tg_border border) {
    return border == TG_BORDER_EAST || border == TG_BORDER_WEST ? TG_EAST : TG_SOUTH;
}

static bool is_owned(tg_border border) {
    return border <= TG_BORDER_SOUTH;
}

/* The window cell at a place along a border: inside it at depth 0, and on the rim at depth 1. */
static throng_cell border_cell(tg_border border, int32_t place, int32_t depth) {
    const int32_t line = is_owned(border) ? TG_SECTOR + depth : 1 - depth;
    return axis_of(border) == TG_EAST ? (throng_cell){line, place} : (throng_cell){place, line};
}

static float crossing_cost(const tg_ground *ground, tg_border border, int32_t place) {
    const throng_cell inner = border_cell(border, place, 0);
    const throng_cell outer = border_cell(border, place, 1);
    return tg_straight_step(ground->weights, tg_window_index(inner.x, inner.y),
                            tg_window_index(outer.x, outer.y));
}

/* The cheapest crossing, so that a road gets the portal; among equals, the most central. */
static int32_t best_place(const tg_ground *ground, tg_border border, int32_t first, int32_t end) {
    const int32_t middle = (first + end - 1) / 2;
    int32_t best = middle;
    float least = crossing_cost(ground, border, best);
    if (least == 1) {
        return middle; /* nothing is cheaper than plain */
    }
    for (int32_t place = first; place < end; place++) {
        const float cost = crossing_cost(ground, border, place);
        if (cost < least || (cost == least && abs(place - middle) < abs(best - middle))) {
            best = place;
            least = cost;
        }
    }
    return best;
}

/* A portal for each part of a stretch that dear crossings leave, and always the cheapest. */
static uint64_t places_within(const tg_ground *ground, tg_border border, int32_t first,
                              int32_t end) {
    const int32_t best = best_place(ground, border, first, end);
    const float barrier = BARRIER_RATIO * crossing_cost(ground, border, best);
    uint64_t places = tg_bit(best);
    uint64_t cheap = 0;
    for (int32_t place = first; tg_weight_cost(ground->heaviest) > barrier && place < end;
         place++) {
        cheap |= (uint64_t)(crossing_cost(ground, border, place) <= barrier) << place;
    }
    while (cheap != 0 && tg_count_bits(places) < MOST_PARTS) {
        const uint64_t part = tg_take_run(&cheap);
        if (!tg_has_bit(part, best)) {
            places |=
                tg_bit(best_place(ground, border, tg_lowest_bit(part), tg_highest_bit(part) + 1));
        }
    }
    return places;
}

static uint64_t portal_places(const tg_ground *ground, tg_border border) {
    uint64_t places = 0;
    uint64_t crossings =
        tg_border_crossings(ground, axis_of(border), is_owned(border) ? TG_SECTOR : 0);
    while (crossings != 0) {
        const uint64_t run = tg_take_run(&crossings);
        const int32_t first = tg_lowest_bit(run);
        const int32_t width = tg_highest_bit(run) - first + 1;
        const int32_t pieces = (width + WIDEST_PORTAL - 1) / WIDEST_PORTAL;
        for (int32_t piece = 0; piece < pieces; piece++) {
            places |= places_within(ground, border, first + width * piece / pieces,
                                    first + width * (piece + 1) / pieces);
        }
    }
    TG_ASSERT(tg_count_bits(places) <= TG_MAX_BORDER_RUNS);
    return places;
}

static void add_portals(const tg_layer *layer, int32_t sector, tg_border border, tg_hub *hub) {
    const tg_ground *ground = layer->grounds[sector];
    const throng_cell corner = tg_window_corner(&layer->frame, sector);
    const int32_t far_side =
        tg_sector_across(&layer->frame, sector, axis_of(border), is_owned(border) ? 1 : -1);
    /* All borders' first portals are numbered first, so that the nodes in use lie close together.
     */
    const int32_t border_count = 2 * layer->frame.sector_count;
    int32_t node = (is_owned(border) ? sector : far_side) * 2 + (int32_t)axis_of(border);
    for (uint64_t places = portal_places(ground, border); places != 0; node += border_count) {
        const int32_t place = tg_take_bit(&places);
        const throng_cell inner = border_cell(border, place, 0);
        const throng_cell outer = border_cell(border, place, 1);
        const tg_key key = tg_make_key(sector, inner.x, inner.y);
        const tg_berth far_berth = {(uint8_t)(border ^ 2),
                                    (uint8_t)(hub->count - hub->first[border])};
        hub->ends[hub->count++] =
            (tg_end){.node = node,
                     .key = key,
                     .region = tg_layer_region(layer, key),
                     .far_side = far_side,
                     .toll = crossing_cost(ground, border, place) / 2,
                     .point = {(float)corner.x + (float)(inner.x + outer.x + 1) / 2,
                               (float)corner.y + (float)(inner.y + outer.y + 1) / 2},
                     .enters = true,
                     .leaves = true,
                     .far_berth = far_berth};
    }
}

static tg_end end_of_tie(const tg_layer *layer, int32_t sector, int32_t deck, int32_t index) {
    const tg_tie tie = tg_ties_of(layer, deck)->items[index];
    const tg_key key = tg_make_key(sector, tie.x, tie.y);
    return (tg_end){
        .node = tg_first_tie_node(&layer->frame, deck - tg_first_deck(layer->frame.levels)) + index,
        .key = key,
        .region = tg_layer_region(layer, key),
        .far_side = sector == deck ? tie.sector : deck,
        .point = tg_key_centre(&layer->frame, key),
        .enters = true,
        .leaves = true,
        .far_berth = {TG_BORDER_COUNT, 0}};
}

/* Returns how many ends of ties a sector has, and writes them unless `ends` is NULL. */
static int32_t list_ties(const tg_layer *layer, int32_t sector, tg_end *ends) {
    int32_t stack[THRONG_MAX_LEVELS];
    const int32_t depth =
        layer->sectors[sector].is_stacked ? tg_list_stack(layer->frame.levels, sector, stack) : 0;
    int32_t count = 0;
    for (int32_t place = 1; place < depth; place++) {
        const tg_ties *ties = tg_ties_of(layer, stack[place]);
        for (int32_t index = 0; index < ties->count; index++) {
            const bool touches = stack[place] == sector || ties->items[index].sector == sector;
            if (touches && ends != NULL) {
                ends[count] = end_of_tie(layer, sector, stack[place], index);
            }
            count += touches;
        }
    }
    return count;
}

static bool jump_touches(tg_jump jump, bool landing, int32_t sector) {
    return jump.classes != 0 && tg_key_sector(landing ? jump.to : jump.from) == sector;
}

static void add_jumps(const tg_network *network, int32_t sector, bool landing, tg_hub *hub) {
    for (int32_t index = 0; index < network->jumps.count; index++) {
        const tg_jump jump = network->jumps.items[index];
        if (jump_touches(jump, landing, sector)) {
            const tg_key key = landing ? jump.to : jump.from;
            hub->ends[hub->count++] =
                (tg_end){.node = tg_first_jump_node(network) + index,
                         .key = key,
                         .region = tg_layer_region(network->layer, key),
                         .far_side = tg_key_sector(landing ? jump.from : jump.to),
                         .toll = landing ? jump.cost : 0,
                         .point = tg_key_centre(&network->layer->frame, jump.from),
                         .enters = landing,
                         .leaves = !landing,
                         .far_berth = {TG_BORDER_COUNT, 0}};
        }
    }
}

/* The hub must have room. */
static void fill_hub(tg_hub *hub, const tg_network *network, int32_t sector, throng_simd simd,
                     tg_workspace *workspace) {
    hub->count = 0;
    for (tg_border border = TG_BORDER_EAST; border < TG_BORDER_COUNT; border++) {
        add_portals(network->layer, sector, border, hub);
        hub->first[border + 1] = (uint8_t)hub->count;
    }
    hub->count += list_ties(network->layer, sector,
                            hub->count < hub->capacity ? hub->ends + hub->count : NULL);
    add_jumps(network, sector, false, hub);
    add_jumps(network, sector, true, hub);
    TG_ASSERT(hub->count <= hub->capacity);
    tg_hub_measure(hub, tg_layer_of(network->layer, sector), sector, simd, workspace);
    hub->stale = false;
}

static int32_t count_ends(const tg_network *network, int32_t sector) {
    int32_t count = list_ties(network->layer, sector, NULL);
    for (tg_border border = TG_BORDER_EAST; border < TG_BORDER_COUNT; border++) {
        count += tg_count_bits(portal_places(network->layer->grounds[sector], border));
    }
    for (int32_t index = 0; index < network->jumps.count; index++) {
        count += jump_touches(network->jumps.items[index], false, sector) +
                 jump_touches(network->jumps.items[index], true, sector);
    }
    return count;
}

static throng_status make_room(const throng_allocator *allocator, tg_hub *hub, int32_t count) {
    if (count <= hub->capacity) {
        return THRONG_OK;
    }
    /* A building astride a border adds a portal or two, which should not cost an allocation. */
    const size_t capacity = (size_t)count + 2;
    tg_end *ends = tg_allocate(allocator, capacity, sizeof(tg_end) + capacity * sizeof(float));
    if (ends == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    tg_release(allocator, hub->ends);
    hub->ends = ends;
    hub->costs = (float *)(void *)(ends + capacity);
    hub->capacity = (int32_t)capacity;
    return THRONG_OK;
}

throng_status tg_hub_build(const throng_allocator *allocator, tg_hub *hub,
                           const tg_network *network, int32_t sector, throng_simd simd,
                           tg_workspace *workspace) {
    TG_TRY(make_room(allocator, hub, count_ends(network, sector)));
    fill_hub(hub, network, sector, simd, workspace);
    return THRONG_OK;
}

throng_status tg_hub_copy(const throng_allocator *allocator, tg_hub *hub, const tg_hub *original) {
    TG_TRY(make_room(allocator, hub, original->count));
    const size_t count = (size_t)original->count;
    if (count > 0) {
        memcpy(hub->ends, original->ends, count * sizeof *hub->ends);
        memcpy(hub->costs, original->costs, count * count * sizeof *hub->costs);
    }
    memcpy(hub->first, original->first, sizeof hub->first);
    hub->count = original->count;
    hub->work = original->work;
    hub->stale = false;
    return THRONG_OK;
}

typedef struct rebuild {
    const throng_graph *graph;
    const tg_network *network;
} rebuild;

static void rebuild_hub(void *context, int32_t index, int32_t worker) {
    const rebuild *job = context;
    const int32_t sector = (int32_t)job->network->base->work_list.items[index];
    fill_hub(job->network->hubs[sector], job->network, sector, job->graph->grid->runtime.simd,
             &job->graph->workspaces[worker]);
}

throng_status tg_hubs_rebuild(throng_graph *graph, tg_network *network, bool all) {
    if (!network->has_stale_hubs) {
        return THRONG_OK;
    }
    const throng_runtime *runtime = &graph->grid->runtime;
    tg_keys *sectors = &network->base->work_list;
    sectors->count = 0;
    bool has_debts = false;
    for (int32_t index = 0; index < tg_own_hub_count(network); index++) {
        const int32_t sector = tg_own_hub_sector(network, index);
        tg_hub *hub = network->hubs[sector];
        has_debts |= hub->debt > 0;
        if (hub->stale && (all || hub->debt == 0)) {
            TG_TRY(make_room(&runtime->allocator, hub, count_ends(network, sector)));
            TG_APPEND(sectors, (uint32_t)sector);
        }
    }
    rebuild job = {graph, network};
    tg_parallel_for(runtime, rebuild_hub, &job, sectors->count);
    network->has_stale_hubs = has_debts;
    return THRONG_OK;
}

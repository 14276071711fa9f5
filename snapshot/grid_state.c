/* A grid's state. */
#include "snapshot/snapshot.h"

#include "base/hash.h"
#include "grid/classes.h"
#include "grid/cover.h"
#include "grid/gates.h"
#include "grid/outline.h"
#include "snapshot/version_1.h"

_Static_assert(sizeof(tg_jump) == 44 && sizeof(tg_fine_point) == 8 && sizeof(tg_height_range) == 8,
               "these are saved whole, and the last two have not changed since version 1");

typedef struct settings {
    throng_grid_def def;
    float paint_costs[THRONG_MAX_CLASSES][256];
} settings;

static void describe(const throng_grid *grid, settings *saved) {
    saved->def = (throng_grid_def){.width = grid->frame.width,
                                   .height = grid->frame.height,
                                   .height_step = grid->height_step,
                                   .water_level = grid->water_level,
                                   .origin = grid->frame.origin,
                                   .cell_size = grid->frame.cell_size,
                                   .class_count = grid->class_count,
                                   .deck_sectors = tg_deck_capacity(&grid->frame)};
    if (grid->decks != NULL) {
        saved->def.climb = grid->decks->climb;
        saved->def.headroom = grid->decks->headroom;
    }
    for (int32_t index = 0; index < grid->class_count; index++) {
        saved->def.classes[index] = grid->classes[index].rules;
        memcpy(saved->paint_costs[index], grid->classes[index].paint_costs,
               sizeof saved->paint_costs[index]);
    }
}

static void stream_settings(tg_stream *stream, settings *saved) {
    throng_grid_def *def = &saved->def;
    TG_STREAM(stream, def->width);
    TG_STREAM(stream, def->height);
    TG_STREAM(stream, def->origin);
    TG_STREAM(stream, def->cell_size);
    TG_STREAM(stream, def->height_step);
    TG_STREAM(stream, def->water_level);
    if (!tg_stream_predates(stream, 2)) {
        /* Each has a few numbers of its own further on. */
        def->deck_sectors = tg_stream_count(stream, def->deck_sectors, 5 * sizeof(uint32_t));
        TG_STREAM(stream, def->climb);
        TG_STREAM(stream, def->headroom);
    }
    def->class_count = tg_stream_index(stream, def->class_count, THRONG_MAX_CLASSES + 1);
    for (int32_t index = 0; index < def->class_count; index++) {
        throng_class *rules = &def->classes[index];
        TG_STREAM(stream, rules->max_slope);
        TG_STREAM(stream, rules->slope_cost);
        TG_STREAM(stream, rules->min_depth);
        TG_STREAM(stream, rules->max_depth);
        TG_STREAM(stream, rules->water_cost);
        tg_stream_flag(stream, &rules->swims);
        TG_STREAM(stream, saved->paint_costs[index]);
        rules->paint_costs = saved->paint_costs[index];
    }
}

static void stream_counts(tg_stream *stream, throng_grid *grid, uint16_t **counts) {
    if (tg_stream_choice(stream, *counts != NULL) &&
        (!tg_stream_reads(stream) || tg_stream_try(stream, tg_grid_provide_counts(grid, counts)))) {
        tg_stream_bytes(stream, *counts,
                        (size_t)grid->frame.width * (size_t)grid->frame.height * sizeof **counts);
    }
}

static void stream_heights(tg_stream *stream, throng_grid *grid) {
    const bool reads = tg_stream_reads(stream);
    const bool is_level =
        !tg_stream_predates(stream, 2) && tg_stream_choice(stream, grid->height_stride == 0);
    if (reads && !is_level && !tg_stream_try(stream, tg_grid_provide_heights(grid))) {
        return;
    }
    const int32_t count = grid->frame.width * (is_level ? 1 : grid->frame.height);
    tg_stream_bytes(stream, grid->heights, (size_t)count * sizeof *grid->heights);
    tg_stream_check(stream, !reads || tg_heights_are_valid(grid->heights, count));
}

/* The cover follows from the obstacles, though version 1 has it. */
static void stream_cells(tg_stream *stream, throng_grid *grid) {
    const size_t cells = (size_t)grid->frame.width * (size_t)grid->frame.height;
    stream_heights(stream, grid);
    tg_stream_bytes(stream, grid->paint, cells);
    if (tg_stream_predates(stream, 2) && tg_stream_choice(stream, false)) {
        tg_stream_take(stream, cells * sizeof(uint16_t));
    }
    stream_counts(stream, grid, &grid->screens);
    stream_counts(stream, grid, &grid->occupancy.counts);
}

/* Counts that were never needed hash as the zeros that they stand for. */
static uint64_t hash_counts(uint64_t hash, const uint16_t *counts, int32_t first, size_t width) {
    static const uint16_t zeros[TG_WINDOW] = {0};
    return tg_hash_bytes(hash, counts != NULL ? counts + first : zeros, width * sizeof *counts);
}

static uint64_t hash_ground(const throng_grid *grid, int32_t sector) {
    const tg_span span = tg_window_span(&grid->frame, sector);
    const size_t width = (size_t)(span.high.x - span.low.x) + 1;
    const throng_cell corner = tg_window_corner(&grid->frame, sector);
    uint64_t hash = 0;
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        const int32_t first = tg_cell_index(&grid->frame, (throng_cell){span.low.x, y});
        hash = tg_hash_bytes(hash, tg_heights_from(grid, (throng_cell){span.low.x, y}),
                             width * sizeof(float));
        hash = tg_hash_bytes(hash, grid->paint + first, width);
        hash = hash_counts(hash, grid->cover[sector],
                           tg_window_index(span.low.x - corner.x, y - corner.y), width);
        hash = hash_counts(hash, grid->screens, first, width);
    }
    return hash;
}

static uint64_t hash_sector(const throng_grid *grid, int32_t sector) {
    uint64_t hash = sector < tg_ground_sector_count(&grid->frame) ? hash_ground(grid, sector)
                                                                  : tg_hash_deck(grid, sector);
    for (int32_t index = 0; index < grid->class_count; index++) {
        const tg_ground *ground = &grid->classes[index].layer.sectors[sector].ground;
        hash = tg_hash_bytes(hash, ground->weights, sizeof ground->weights);
    }
    return hash;
}

static void hash_cells(tg_stream *stream, throng_grid *grid) {
    for (int32_t sector = 0; sector < grid->frame.sector_count; sector++) {
        if (grid->digests[sector] == 0 || grid->edited.listed[sector] ||
            tg_is_deck_edited(grid, sector)) {
            grid->digests[sector] = hash_sector(grid, sector);
        }
    }
    tg_stream_bytes(stream, grid->digests,
                    (size_t)grid->frame.sector_count * sizeof *grid->digests);
}

static void restore_clearance(throng_grid *grid, tg_class *class, const tg_class *similar,
                              const tg_keys *changed) {
    const tg_frame *frame = &grid->frame;
    if (similar != NULL && similar->clearance.size_limit == class->clearance.size_limit) {
        memcpy(class->clearance.windows, similar->clearance.windows,
               (size_t)frame->sector_count * TG_WINDOW_CELLS);
        for (int32_t index = 0; index < changed->count; index++) {
            tg_grid_mark(grid, tg_window_span(frame, (int32_t)changed->items[index]));
        }
    } else {
        tg_grid_mark_all(grid);
    }
    tg_clearance_measure(&class->clearance, &grid->runtime, &class->layer, &grid->near_edit.list);
    tg_grid_clear_marks(grid);
}

static void stream_class(tg_stream *stream, throng_grid *grid, tg_class *class,
                         const tg_class *similar) {
    const int32_t limit =
        tg_stream_index(stream, class->clearance.size_limit, 2 * THRONG_MAX_RADIUS_CELLS + 1);
    tg_keys changed = {0};
    if (tg_stream_reads(stream)) {
        tg_stream_try(stream, TG_RESERVE(stream->allocator, &changed, grid->frame.sector_count));
        if (tg_stream_check(stream, limit >= class->clearance.size_limit) &&
            limit > class->clearance.size_limit) {
            tg_stream_try(stream,
                          tg_clearance_set_limit(&class->clearance, stream->allocator, limit));
        }
    }
    tg_stream_layer(stream, &class->layer, &grid->runtime, similar != NULL ? &similar->layer : NULL,
                    &changed);
    if (tg_stream_reads(stream) && stream->status == THRONG_OK) {
        restore_clearance(grid, class, similar, &changed);
    }
    tg_release(stream->allocator, changed.items);
    TG_STREAM(stream, class->clearance.revision);
    tg_stream_bytes(stream, class->clearance.revisions,
                    (size_t)grid->frame.sector_count * sizeof(uint32_t));
}

static void stream_derived_classes(tg_stream *stream, throng_grid *grid) {
    TG_STREAM(stream, grid->gate_teams);
    /* Each is followed by a weight for every cell. */
    const int32_t count = tg_stream_count(stream, grid->derived.count,
                                          (size_t)grid->frame.width * (size_t)grid->frame.height);
    for (int32_t index = 0; index < count && stream->status == THRONG_OK; index++) {
        tg_class *class = tg_stream_reads(stream) ? NULL : grid->derived.items[index];
        const int32_t number =
            tg_stream_index(stream, class != NULL ? class->number : 0, INT32_MAX);
        if (class == NULL && tg_stream_check(stream, tg_names_class(grid, number) &&
                                                         tg_find_class(grid, number) == NULL)) {
            tg_stream_try(stream, tg_add_derived_class(grid, number, &class));
        }
    }
}

static void stream_sector_set(tg_stream *stream, tg_sector_set *set, int32_t sector_count) {
    TG_STREAM_ARRAY(stream, &set->list);
    for (int32_t index = 0; tg_stream_reads(stream) && index < set->list.count; index++) {
        const uint32_t sector = set->list.items[index];
        if (tg_stream_check(stream, sector < (uint32_t)sector_count && !set->listed[sector])) {
            set->listed[sector] = true;
        }
    }
}

/* Its counts came with the other cells. A hash takes in no published cells, as a graph's does. */
static void stream_occupancy(tg_stream *stream, throng_grid *grid) {
    tg_occupancy *occupancy = &grid->occupancy;
    TG_STREAM(stream, occupancy->revision);
    stream_sector_set(stream, &occupancy->edited, tg_ground_sector_count(&grid->frame));
    if (stream->mode == TG_HASHING) {
        TG_STREAM(stream, occupancy->digest);
        return;
    }
    tg_stream_check(stream, occupancy->counts != NULL || occupancy->edited.list.count == 0);
    for (int32_t sector = 0;
         occupancy->counts != NULL && sector < tg_ground_sector_count(&grid->frame); sector++) {
        tg_occupied_cells none = {0};
        tg_occupied_cells *cells = occupancy->sectors != NULL ? &occupancy->sectors[sector] : &none;
        TG_STREAM(stream, cells->revision);
        tg_stream_bytes(stream, cells->rows, cells->revision != 0 ? sizeof cells->rows : 0);
        tg_stream_check(stream, cells->revision <= occupancy->revision);
        for (int32_t y = 0; y < TG_SECTOR; y++) {
            tg_stream_check(stream, cells->rows[y] >> TG_SECTOR == 0);
        }
    }
}

static void stream_obstacles(tg_stream *stream, throng_grid *grid) {
    tg_stream_slots(stream, &grid->obstacle_slots);
    TG_STREAM_MAKE_ITEMS(stream, &grid->obstacles,
                         tg_stream_reads(stream) ? grid->obstacle_slots.generations.count : 0);
    for (int32_t index = 0; index < grid->obstacles.count; index++) {
        if (!tg_slots_in_use(&grid->obstacle_slots, index)) {
            continue;
        }
        tg_outline *outline = &grid->obstacles.items[index];
        const int32_t kind =
            tg_stream_index(stream, (int32_t)outline->kind, THRONG_SHAPE_POLYGON + 1);
        TG_STREAM(stream, outline->radius);
        tg_stream_flag(stream, &outline->is_opaque);
        if (!tg_stream_predates(stream, 2)) {
            TG_STREAM(stream, outline->teams);
            TG_STREAM(stream, outline->classes);
            TG_STREAM(stream, outline->level);
        }
        TG_STREAM_ARRAY(stream, &outline->points);
        if (tg_stream_reads(stream)) {
            outline->kind = (throng_shape_kind)kind;
            tg_stream_check(stream, tg_outline_is_valid(outline) &&
                                        (!outline->is_opaque || grid->screens != NULL));
            tg_stream_try(stream, tg_is_drawn(outline)
                                      ? TG_PUSH(stream->allocator, &grid->drawn, (uint32_t)index)
                                      : THRONG_OK);
        }
    }
    if (tg_stream_reads(stream) && stream->status == THRONG_OK) {
        tg_stream_try(stream, tg_cover_recount(grid));
    }
}

void tg_stream_jumps(tg_stream *stream, tg_jumps *jumps) {
    if (!tg_stream_predates(stream, 2)) {
        TG_STREAM_ARRAY(stream, jumps);
        return;
    }
    const int32_t count = tg_stream_count(stream, 0, sizeof(tg_jump_1));
    TG_STREAM_MAKE_ITEMS(stream, jumps, count);
    for (int32_t index = 0; index < jumps->count; index++) {
        tg_jump_1 old;
        TG_STREAM(stream, old);
        jumps->items[index] = (tg_jump){.take_off = old.take_off,
                                        .landing = old.landing,
                                        .from = old.from,
                                        .to = old.to,
                                        .cost = old.cost,
                                        .classes = old.classes,
                                        .generation = old.generation};
    }
}

static bool jumps_are_valid(const tg_frame *frame, const tg_jumps *jumps) {
    bool valid = jumps->count % 2 == 0;
    for (int32_t index = 0; index < jumps->count; index++) {
        const tg_jump *jump = &jumps->items[index];
        valid &= tg_is_level(jump->take_off_level) && tg_is_level(jump->landing_level) &&
                 tg_holds_point(frame, jump->take_off) && tg_holds_point(frame, jump->landing) &&
                 (jump->classes == 0 || (tg_within(jump->cost, 1, 1e6F) &&
                                         jump->generation % 2 == 1 && jump->seconds >= 0));
    }
    return valid;
}

static void stream_links(tg_stream *stream, throng_grid *grid) {
    tg_stream_slots(stream, &grid->link_slots);
    tg_stream_jumps(stream, &grid->edited_jumps);
    tg_stream_jumps(stream, &grid->jumps);
    tg_stream_flag(stream, &grid->links_edited);
    TG_STREAM(stream, grid->link_revision);
    if (!tg_stream_reads(stream)) {
        return;
    }
    const int32_t room = 2 * grid->link_slots.generations.count;
    /* In version 1, the last slot may have been prepared for a link that then failed. */
    tg_stream_check(stream, grid->edited_jumps.count <= room &&
                                grid->edited_jumps.count >= room - 2 &&
                                grid->jumps.count <= grid->edited_jumps.count &&
                                jumps_are_valid(&grid->frame, &grid->edited_jumps) &&
                                jumps_are_valid(&grid->frame, &grid->jumps));
    tg_stream_try(stream, TG_RESERVE(stream->allocator, &grid->edited_jumps, room));
    tg_stream_try(stream, TG_RESERVE(stream->allocator, &grid->jumps, room));
}

static void stream_contents(tg_stream *stream, throng_grid *grid, const throng_grid *similar) {
    const int32_t sectors = grid->frame.sector_count;
    (stream->mode == TG_HASHING ? hash_cells : stream_cells)(stream, grid);
    tg_stream_decks(stream, grid);
    if (!tg_stream_predates(stream, 2)) {
        stream_derived_classes(stream, grid);
    }
    const bool has_twin = similar != NULL && tg_frames_match(&similar->frame, &grid->frame);
    for (int32_t index = 0; index < tg_classes_in_all(grid); index++) {
        tg_class *class = tg_class_at(grid, index);
        stream_class(stream, grid, class, has_twin ? tg_find_class(similar, class->number) : NULL);
    }
    tg_stream_bytes(stream, grid->height_ranges, (size_t)sectors * sizeof *grid->height_ranges);
    TG_STREAM(stream, grid->revision);
    tg_stream_bytes(stream, grid->revisions, (size_t)sectors * sizeof *grid->revisions);
    stream_sector_set(stream, &grid->edited, tg_ground_sector_count(&grid->frame));
    stream_sector_set(stream, &grid->near_edit, tg_ground_sector_count(&grid->frame));
    stream_obstacles(stream, grid);
    stream_links(stream, grid);
    if (tg_stream_reads(stream) && grid->occupancy.counts != NULL &&
        tg_stream_try(stream, tg_grid_provide_occupancy(grid))) {
        grid->occupancy.digest = tg_occupancy_digest(grid);
    }
    if (!tg_stream_predates(stream, 2)) {
        stream_occupancy(stream, grid);
    } else if (stream->status == THRONG_OK && grid->occupancy.counts != NULL) {
        tg_lift_holders_from_grid(grid);
    }
}

void tg_stream_grid(tg_stream *stream, throng_grid **grid, const throng_runtime *runtime,
                    const throng_grid *similar) {
    settings saved = {0};
    if (!tg_stream_reads(stream)) {
        describe(*grid, &saved);
    }
    stream_settings(stream, &saved);
    if (tg_stream_reads(stream)) {
        saved.def.runtime = *runtime;
        /* Each cell has at least its paint and a weight further on. */
        const bool is_sound = throng_grid_def_problem(&saved.def) == NULL &&
                              (size_t)saved.def.width * (size_t)saved.def.height < stream->size / 3;
        if (!tg_stream_check(stream, is_sound) ||
            !tg_stream_try(stream, tg_grid_make(&saved.def, grid))) {
            return;
        }
    }
    stream_contents(stream, *grid, similar);
}

uint64_t throng_grid_hash(throng_grid *grid) {
    tg_stream stream = {.mode = TG_HASHING};
    tg_stream_grid(&stream, &grid, &grid->runtime, NULL);
    return tg_hash(stream.hash, 0);
}

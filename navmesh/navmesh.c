/* Creating and destroying a navmesh, and its obstacles. */
#include "navmesh/navmesh.h"

#include "base/hash.h"
#include "grid/grid.h"

enum {
    MARGIN = 64 /* in steps: obstacles are cut off this far out, where they bend no boundary */
};

throng_navmesh_def throng_navmesh_default_def(void) {
    return (throng_navmesh_def){.sampler = {.cell_size = 1, .spacing = 16}};
}

/* Returns whether the frame is valid. */
static bool frame_of(const throng_navmesh_def *def, tg_frame *frame) {
    const throng_sampler *sampler = &def->sampler;
    *frame = def->grid != NULL ? tg_ground_frame(&def->grid->frame)
                               : (tg_frame){.width = sampler->width,
                                            .height = sampler->height,
                                            .origin = sampler->origin,
                                            .cell_size = sampler->cell_size};
    return tg_cells_complete_frame(frame);
}

const char *throng_navmesh_def_problem(const throng_navmesh_def *def) {
    if (def == NULL) {
        return "the definition is NULL";
    }
    const bool has_boundary = def->boundary.points != NULL || def->boundary.point_count != 0;
    if (has_boundary + (def->grid != NULL) + (def->sampler.is_free != NULL) != 1) {
        return "exactly one of a boundary, a grid and a sampler is needed";
    }
    if (!tg_within(def->tolerance, 0, THRONG_MAX_COORDINATE)) {
        return "the tolerance is negative or out of range";
    }
    if (has_boundary) {
        return throng_polygon_problem(def->boundary);
    }
    if (def->grid != NULL && !tg_grid_has_class(def->grid, def->movement_class)) {
        return "the grid has no such movement class";
    }
    if (def->grid == NULL && def->sampler.spacing < 1) {
        return "the sampler's spacing is below 1";
    }
    tg_frame frame;
    return frame_of(def, &frame) ? NULL : "the cells' count, size or origin is out of range";
}

bool tg_navmesh_box_is_valid(tg_box box) {
    return tg_within(box.low.x, -THRONG_MAX_COORDINATE, box.high.x) &&
           tg_within(box.low.y, -THRONG_MAX_COORDINATE, box.high.y) &&
           box.high.x <= THRONG_MAX_COORDINATE && box.high.y <= THRONG_MAX_COORDINATE;
}

/* The least step keeps every float that comes from the lattice far from the denormals. */
static double step_for(tg_box box) {
    const float farthest =
        tg_max_float(tg_max_float(-box.low.x, -box.low.y), tg_max_float(box.high.x, box.high.y));
    double step = 0x1p-40;
    while (step * TG_LATTICE_REACH < farthest) {
        step *= 2;
    }
    return step;
}

throng_status tg_navmesh_make(const throng_allocator *allocator, tg_box box,
                              throng_navmesh **navmesh) {
    throng_navmesh *made = *navmesh = tg_allocate(allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (throng_navmesh){
        .allocator = *allocator, .box = box, .step = step_for(box), .seen_revision = -1};
    const tg_point low = tg_spot_round(tg_navmesh_spot(made, box.low));
    const tg_point high = tg_spot_round(tg_navmesh_spot(made, box.high));
    return tg_layout_init(
        &made->layout, &made->allocator,
        (tg_bounds){{low.x - MARGIN, low.y - MARGIN}, {high.x + MARGIN, high.y + MARGIN}});
}

static throng_status make_from_boundary(const throng_navmesh_def *def,
                                        const throng_allocator *allocator, throng_navmesh **made) {
    TG_TRY(tg_navmesh_make(allocator, tg_polygon_box(def->boundary), made));
    TG_TRY(tg_rings_set(*made, &(*made)->boundary, def->boundary));
    return tg_rings_lay(&(*made)->layout, &(*made)->boundary, TG_GROUND_KEY);
}

static throng_status make_from_cells(const throng_navmesh_def *def,
                                     const throng_allocator *allocator, throng_navmesh **made) {
    tg_frame frame;
    frame_of(def, &frame);
    TG_TRY(tg_navmesh_make(allocator, tg_cells_box(&frame), made));
    throng_navmesh *navmesh = *made;
    TG_TRY(tg_cells_init(navmesh, &frame, def->tolerance));
    if (def->grid == NULL) {
        TG_TRY(tg_cells_sample(navmesh, &def->sampler));
        return tg_cells_lay(navmesh);
    }
    navmesh->grid = def->grid;
    navmesh->movement_class = def->movement_class;
    navmesh->seen_revision = def->grid->classes[def->movement_class].layer.revision;
    for (int32_t sector = 0; sector < frame.sector_count; sector++) {
        tg_cells_copy_sector(navmesh, sector);
    }
    return tg_cells_lay(navmesh);
}

throng_status throng_navmesh_create(const throng_navmesh_def *def, throng_navmesh **navmesh) {
    if (navmesh == NULL || throng_navmesh_def_problem(def) != NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_runtime runtime = def->grid != NULL ? def->grid->runtime : def->runtime;
    TG_TRY(tg_runtime_resolve(&runtime));
    throng_navmesh *made = NULL;
    throng_status status = def->boundary.points != NULL
                               ? make_from_boundary(def, &runtime.allocator, &made)
                               : make_from_cells(def, &runtime.allocator, &made);
    status = status == THRONG_OK ? tg_layout_end_edit(&made->layout, status) : status;
    if (status != THRONG_OK) {
        throng_navmesh_destroy(made);
        return status;
    }
    *navmesh = made;
    return THRONG_OK;
}

void throng_navmesh_destroy(throng_navmesh *navmesh) {
    if (navmesh == NULL) {
        return;
    }
    const throng_allocator allocator = navmesh->allocator;
    for (int32_t index = 0; index < navmesh->obstacles.count; index++) {
        tg_rings_free(&allocator, &navmesh->obstacles.items[index]);
    }
    tg_rings_free(&allocator, &navmesh->boundary);
    tg_rings_free(&allocator, &navmesh->spare_rings);
    tg_slots_free(&allocator, &navmesh->obstacle_slots);
    tg_layout_free(&navmesh->layout);
    TG_RELEASE_ALL(&allocator, navmesh->cells.rows, navmesh->cells.sectors, navmesh->cells.tracing,
                   navmesh->cells.retraced.items, navmesh->obstacles.items, navmesh);
}

uint64_t tg_obstacle_key(uint32_t index) {
    return tg_hash(TG_GROUND_KEY, index);
}

/* A polygon without points leaves the slot empty. */
static throng_status replace_obstacle(throng_navmesh *navmesh, uint32_t index,
                                      throng_polygon polygon) {
    tg_layout *layout = &navmesh->layout;
    tg_rings *rings = &navmesh->obstacles.items[index];
    TG_TRY(tg_rings_set(navmesh, &navmesh->spare_rings, polygon));
    throng_status status = tg_layout_drop(layout, rings->segments);
    if (status == THRONG_OK) {
        status = tg_rings_lay(layout, &navmesh->spare_rings, tg_obstacle_key(index));
    }
    TG_TRY(tg_layout_end_edit(layout, status));
    TG_SWAP(tg_rings, *rings, navmesh->spare_rings);
    return THRONG_OK;
}

throng_status throng_navmesh_add_obstacle(throng_navmesh *navmesh, throng_polygon polygon,
                                          throng_navmesh_obstacle *obstacle) {
    if (navmesh == NULL || obstacle == NULL || throng_polygon_problem(polygon) != NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_slots *slots = &navmesh->obstacle_slots;
    const int32_t slot_count = slots->generations.count;
    uint32_t index = 0;
    if (navmesh->obstacles.count <= slot_count) {
        TG_TRY(TG_PUSH(&navmesh->allocator, &navmesh->obstacles, (tg_rings){.segments = TG_NONE}));
    }
    TG_TRY(tg_slots_prepare(&navmesh->allocator, slots, &index));
    const throng_status status = replace_obstacle(navmesh, index, polygon);
    if (status != THRONG_OK) {
        /* A slot made for the purpose would show in the hash. */
        slots->vacant.count -= slots->generations.count - slot_count;
        slots->generations.count = slot_count;
        return status;
    }
    *obstacle = (throng_navmesh_obstacle){index, tg_slots_take(slots)};
    return THRONG_OK;
}

static throng_status check_obstacle(const throng_navmesh *navmesh,
                                    throng_navmesh_obstacle obstacle) {
    if (navmesh == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    return tg_slots_valid(&navmesh->obstacle_slots, obstacle.index, obstacle.generation)
               ? THRONG_OK
               : THRONG_STALE_HANDLE;
}

throng_status throng_navmesh_move_obstacle(throng_navmesh *navmesh,
                                           throng_navmesh_obstacle obstacle,
                                           throng_polygon polygon) {
    TG_TRY(check_obstacle(navmesh, obstacle));
    return throng_polygon_problem(polygon) == NULL
               ? replace_obstacle(navmesh, obstacle.index, polygon)
               : THRONG_INVALID_ARGUMENT;
}

throng_status throng_navmesh_remove_obstacle(throng_navmesh *navmesh,
                                             throng_navmesh_obstacle obstacle) {
    TG_TRY(check_obstacle(navmesh, obstacle));
    TG_TRY(replace_obstacle(navmesh, obstacle.index, (throng_polygon){0}));
    tg_slots_give_back(&navmesh->obstacle_slots, obstacle.index);
    return THRONG_OK;
}

throng_navmesh_info throng_navmesh_describe(const throng_navmesh *navmesh) {
    const tg_slots *slots = &navmesh->obstacle_slots;
    return (throng_navmesh_info){navmesh->box.low, navmesh->box.high, (float)navmesh->step,
                                 navmesh->layout.mesh.vertex_count,
                                 slots->generations.count - slots->vacant.count};
}

/* The test is on the lattice, so that whatever a query gives can be given back to one. */
throng_status tg_navmesh_point(const throng_navmesh *navmesh, throng_vec2 position,
                               tg_point *point) {
    if (!tg_is_finite(position)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_bounds outer = navmesh->layout.bounds;
    const tg_bounds bounds = {{outer.low.x + MARGIN, outer.low.y + MARGIN},
                              {outer.high.x - MARGIN, outer.high.y - MARGIN}};
    *point = tg_spot_round(tg_spot_within(tg_navmesh_spot(navmesh, position), outer));
    return tg_bounds_hold(bounds, *point) ? THRONG_OK : THRONG_OUT_OF_BOUNDS;
}

throng_status throng_navmesh_locate(const throng_navmesh *navmesh, throng_vec2 position,
                                    throng_navmesh_location *location) {
    if (navmesh == NULL || location == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_point point;
    TG_TRY(tg_navmesh_point(navmesh, position, &point));
    const tg_mesh *mesh = &navmesh->layout.mesh;
    const tg_edge edge =
        tg_mesh_locate_free(mesh, point, tg_layout_edge_near(&navmesh->layout, point));
    *location = (throng_navmesh_location){
        .blocked = tg_face(mesh, edge)->blocked,
        .height = navmesh->grid != NULL ? throng_grid_height_at(navmesh->grid, position) : 0,
        .corners = {tg_navmesh_position(navmesh, tg_tail(mesh, edge)),
                    tg_navmesh_position(navmesh, tg_head(mesh, edge)),
                    tg_navmesh_position(navmesh, tg_apex(mesh, edge))}};
    return THRONG_OK;
}

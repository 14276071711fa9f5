/* throng image */
#include "cli/commands.h"
#include "cli/mesh.h"

#include "io/file.h"

static throng_status draw_overlay(const world *scene, const throng_draw *draw, layer which,
                                  throng_field field) {
    if (which < LAYER_PORTALS) {
        return THRONG_OK;
    }
    if (which > LAYER_PORTALS) {
        return throng_draw_field(draw, scene->grid, scene->flow, field,
                                 (throng_field_view)(which - LAYER_INTEGRATION));
    }
    const throng_status status = throng_draw_grid(draw, scene->grid, 0, THRONG_GRID_VIEW_SECTORS);
    return status == THRONG_OK
               ? throng_draw_graph(draw, throng_flow_graph(scene->flow), scene->mover)
               : status;
}

bool write_layer(const world *scene, layer which, throng_field field, int32_t scale,
                 const char *path) {
    const throng_grid_view view = which < LAYER_PORTALS
                                      ? (throng_grid_view)(THRONG_GRID_VIEW_HEIGHT + which)
                                      : THRONG_GRID_VIEW_TERRAIN;
    picture canvas;
    const bool drawn = picture_begin(&canvas, scene->grid, scale, view) &&
                       (which != LAYER_PORTALS || world_prepare_portals(scene)) &&
                       succeeded(draw_overlay(scene, &canvas.draw, which, field), "draw the layer");
    return picture_end(&canvas, path, drawn);
}

static bool write_grid_layer(const world *scene, const options *given, layer which) {
    throng_field field = {0, 0};
    return (which <= LAYER_PORTALS || world_solve_map(scene, given, THRONG_COVER_MAP, &field)) &&
           write_layer(scene, which, field, (int32_t)option_number(given, OPTION_SCALE, 1),
                       given->values[OPTION_OUT].text);
}

exit_code run_image(const options *given, world *scene) {
    const layer which = (layer)option_choice(given, OPTION_LAYER);
    const char *path = given->values[OPTION_OUT].text;
    if (which != LAYER_NAVMESH && option_given(given, OPTION_TOLERANCE)) {
        return exit_for(complain("--tolerance goes with --layer navmesh"));
    }
    if (which != LAYER_NAVMESH && tg_path_ends_with(path, ".obj")) {
        return exit_for(complain("an .obj file goes with --layer navmesh"));
    }
    if (!world_open(scene, given, given->operands[0]) ||
        !(which == LAYER_NAVMESH ? mesh_write(scene, given)
                                 : write_grid_layer(scene, given, which))) {
        return EXIT_BAD_INPUT;
    }
    record out = {.json = option_given(given, OPTION_JSON)};
    record_text(&out, "out", path);
    record_end(&out);
    return EXIT_RAN;
}

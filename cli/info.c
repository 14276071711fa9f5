/* throng info */
#include "cli/commands.h"
#include "cli/map.h"

exit_code run_info(const options *given, world *scene) {
    throng_class_info ground;
    throng_graph_info graph;
    if (!world_open(scene, given, given->operands[0]) || !world_prepare_portals(scene) ||
        !succeeded(throng_grid_describe_class(scene->grid, 0, &ground), "describe the grid") ||
        !succeeded(throng_graph_describe(throng_flow_graph(scene->flow), scene->mover, &graph),
                   "describe the portals")) {
        return EXIT_BAD_INPUT;
    }
    const throng_grid_info grid = throng_grid_describe(scene->grid);
    record out = {.json = option_given(given, OPTION_JSON)};
    record_number(&out, "width", grid.width);
    record_number(&out, "height", grid.height);
    record_number(&out, "sectors", grid.sector_count);
    record_number(&out, "levels", grid.level_count);
    record_number(&out, "portals", graph.portal_count);
    record_number(&out, "islands", ground.island_count);
    record_number(&out, "passable", ground.passable_count);
    record_number(&out, "height_min", grid.height_min);
    record_number(&out, "height_max", grid.height_max);
    record_text(&out, "format", scene->map.format);
    if (scene->map.heights != NULL) {
        record_number(&out, "bits", scene->map.bits);
        record_pair(&out, "height_range", scene->map.height_low, scene->map.height_high);
        record_text(&out, "walls", walls_name(scene->map.walls));
        record_number(&out, "no_data", scene->map.no_data_count);
    }
    record_number(&out, "cell_size", scene->map.cell_size);
    record_number(&out, "max_slope", scene->max_slope);
    record_number(&out, "slope_cost", scene->rules.slope_cost);
    record_number(&out, "water_level", grid.water_level);
    record_text(&out, "simd", throng_simd_name(grid.simd));
    record_number(&out, "threads", grid.worker_count);
    record_end(&out);
    return EXIT_RAN;
}

/* throng field */
#include "cli/commands.h"

#include <math.h>
#include <stdlib.h>

static void summarise(const options *given, const float *costs, size_t count) {
    double reached = 0;
    double highest = 0;
    for (size_t index = 0; index < count; index++) {
        reached += costs[index] < INFINITY;
        highest = costs[index] < INFINITY && costs[index] > highest ? costs[index] : highest;
    }
    record out = {.json = option_given(given, OPTION_JSON)};
    record_text(&out, "out", given->values[OPTION_OUT].text);
    record_number(&out, "reached", reached);
    record_number(&out, "cost_max", highest);
    record_end(&out);
}

exit_code run_field(const options *given, world *scene) {
    throng_field field;
    if (!world_open(scene, given, given->operands[0]) ||
        !world_solve_map(scene, given, THRONG_COVER_MAP_COSTS, &field)) {
        return EXIT_BAD_INPUT;
    }
    const size_t count = (size_t)scene->map.width * (size_t)scene->map.height;
    float *costs = malloc(count * sizeof *costs);
    if (costs == NULL) {
        return exit_for(complain("out of memory"));
    }
    throng_message message;
    const bool written =
        succeeded(throng_flow_copy_costs(scene->flow, field, costs), "read the field") &&
        file_succeeded(throng_npy_write(given->values[OPTION_OUT].text, costs, scene->map.width,
                                        scene->map.height, &message),
                       &message);
    if (written) {
        summarise(given, costs, count);
    }
    free(costs);
    return exit_for(written);
}

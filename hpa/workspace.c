/* Costs within a single sector. */
#include "hpa/graph.h"

void tg_workspace_begin(tg_workspace *workspace, throng_simd simd, const tg_layer *layer,
                        int32_t sector, bool eikonal) {
    tg_solver_begin(&workspace->solver, simd, &layer->sectors[sector].ground, TG_NO_SIDES, eikonal);
}

void tg_workspace_solve(tg_workspace *workspace, const tg_key *keys, int32_t count) {
    tg_costs_clear(workspace->costs);
    for (int32_t index = 0; index < count; index++) {
        tg_solver_seed(&workspace->solver, workspace->costs, tg_key_x(keys[index]),
                       tg_key_y(keys[index]), 0);
    }
    tg_solver_run(&workspace->solver, workspace->costs);
}

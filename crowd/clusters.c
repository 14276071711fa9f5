/* Units that are ordered together but stand far apart take different ways, and lanes laid along one
 * would lead the others astray. So each cluster, a set of touching square plots, is a squad. */
#include "crowd/squads.h"

enum {
    PLOT = 8, /* cells a side */
    PLOTS_IN_ROW = THRONG_MAX_SIDE / PLOT + 2,
    SMALLEST_CLUSTER = 8
};

/* With a spare plot all round the map, so that every plot has neighbours. */
static uint32_t plot_of(throng_vec2 point) {
    const throng_cell cell = tg_cell_of(point);
    return (uint32_t)((cell.y / PLOT + 1) * PLOTS_IN_ROW + cell.x / PLOT + 1);
}

static uint32_t root_of(uint32_t *parents, uint32_t index) {
    while (parents[index] != index) {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    return index;
}

static void join_plots(const tg_keys *plots, uint32_t *parents) {
    static const uint32_t steps_back[] = {1, PLOTS_IN_ROW - 1, PLOTS_IN_ROW, PLOTS_IN_ROW + 1};
    for (int32_t index = 0; index < plots->count; index++) {
        parents[index] = (uint32_t)index;
        for (int32_t step = 0; step < 4; step++) {
            const uint32_t beside = plots->items[index] - steps_back[step];
            if (tg_keys_contain(plots, beside)) {
                parents[root_of(parents, (uint32_t)tg_keys_lower_bound(plots, beside))] =
                    (uint32_t)index;
            }
        }
    }
}

throng_status tg_find_clusters(throng_crowd *crowd) {
    const int32_t count = crowd->recruits.count;
    tg_recruit *recruits = crowd->recruits.items;
    if (count < SMALLEST_CLUSTER) {
        return THRONG_OK;
    }
    tg_keys *plots = &crowd->keys;
    TG_TRY(TG_RESERVE(crowd->allocator, plots, count));
    for (plots->count = 0; plots->count < count; plots->count++) {
        plots->items[plots->count] =
            plot_of(tg_agent_of(crowd, recruits[plots->count].unit)->position);
    }
    TG_TRY(tg_keys_make_set(crowd->allocator, plots));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->more_keys, 2 * plots->count));
    uint32_t *parents = crowd->more_keys.items;
    uint32_t *sizes = memset(parents + plots->count, 0, (size_t)plots->count * sizeof *sizes);
    join_plots(plots, parents);
    for (int32_t index = 0; index < count; index++) {
        const int32_t plot =
            tg_keys_lower_bound(plots, plot_of(tg_agent_of(crowd, recruits[index].unit)->position));
        const uint32_t root = root_of(parents, (uint32_t)plot);
        recruits[index].cluster = (int32_t)root + 1;
        sizes[root]++;
    }
    for (int32_t index = 0; index < count; index++) {
        if (sizes[recruits[index].cluster - 1] < SMALLEST_CLUSTER) {
            recruits[index].cluster = 0;
        }
    }
    return THRONG_OK;
}

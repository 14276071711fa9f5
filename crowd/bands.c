/* Units that are ordered together but stand far apart take different ways, and lanes laid along one
 * would lead the others astray. So they march as separate bands: the groups of touching plots. */
#include "crowd/crowd.h"

enum {
    PLOT = 8, /* cells a side */
    PLOTS_IN_ROW = THRONG_MAX_SIDE / PLOT + 2,
    SMALLEST_BAND = 8,
    MOST_BANDS = 16
};

/* With a spare plot all round the map, so that every plot has neighbours. */
static uint32_t plot_of(const throng_crowd *crowd, const tg_order *order, int32_t member) {
    const throng_cell cell = tg_cell_of(crowd->units.items[order->members.items[member]].position);
    return (uint32_t)((cell.y / PLOT + 1) * PLOTS_IN_ROW + cell.x / PLOT + 1);
}

static int32_t root_of(tg_plot *plots, int32_t index) {
    while (plots[index].parent != index) {
        plots[index].parent = plots[plots[index].parent].parent;
        index = plots[index].parent;
    }
    return index;
}

static void join_plots(const tg_keys *places, tg_plot *plots) {
    static const uint32_t steps_back[] = {1, PLOTS_IN_ROW - 1, PLOTS_IN_ROW, PLOTS_IN_ROW + 1};
    for (int32_t index = 0; index < places->count; index++) {
        plots[index] = (tg_plot){.parent = index};
        for (int32_t step = 0; step < 4; step++) {
            const uint32_t beside = places->items[index] - steps_back[step];
            if (tg_keys_contain(places, beside)) {
                plots[root_of(plots, tg_keys_lower_bound(places, beside))].parent = index;
            }
        }
    }
}

static tg_plot *group_of(throng_crowd *crowd, const tg_order *order, int32_t member) {
    const int32_t index = tg_keys_lower_bound(&crowd->plot_places, plot_of(crowd, order, member));
    return &crowd->plots.items[root_of(crowd->plots.items, index)];
}

throng_status tg_order_find_bands(throng_crowd *crowd, const tg_order *order) {
    const int32_t count = order->members.count;
    tg_keys *places = &crowd->plot_places;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->bands, count));
    TG_TRY(TG_RESERVE(crowd->allocator, places, count));
    places->count = 0;
    for (int32_t member = 0; member < count; member++) {
        crowd->bands.items[member] = 0;
        TG_APPEND(places, plot_of(crowd, order, member));
    }
    if (order->formation != THRONG_FORMATION_PATCH || tg_is_pursuit(order)) {
        return THRONG_OK;
    }
    TG_TRY(tg_keys_make_set(crowd->allocator, places));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->plots, places->count));
    join_plots(places, crowd->plots.items);
    uint8_t bands = 0;
    for (int32_t member = 0; member < count; member++) {
        tg_plot *group = group_of(crowd, order, member);
        if (++group->members == SMALLEST_BAND && bands < MOST_BANDS) {
            group->band = ++bands;
        }
    }
    for (int32_t member = 0; member < count; member++) {
        crowd->bands.items[member] = group_of(crowd, order, member)->band;
    }
    return THRONG_OK;
}

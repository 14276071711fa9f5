#include "tide/spells.h"

void tg_spells_forget(throng_tide *tide) {
    for (int32_t index = 0; index < tide->known_cells.count; index++) {
        tide->first_spells[tide->known_cells.items[index]] = 0;
    }
    tide->known_cells.count = tide->spells.count = tide->visits.count = 0;
}

static void add_spell(throng_tide *tide, double from, double until) {
    const tg_spell spell = {{from, until}, INFINITY, INFINITY, 1, TG_NO_VISIT};
    TG_APPEND(&tide->spells, spell);
}

void tg_spells_learn(throng_tide *tide, const tg_walk *walk, int32_t cell_index) {
    const int32_t first = tide->spells.count;
    const int32_t width = walk->grid->frame.width;
    const double brim =
        tg_walk_height(walk, (throng_cell){cell_index % width, cell_index / width}) -
        walk->def->margin;
    if (brim >= walk->water->highest) {
        add_spell(tide, -INFINITY, INFINITY);
    } else {
        tg_interval dry;
        for (int32_t mark = 0; tg_water_next_spell(walk->water, brim, walk->guard, &mark, &dry);) {
            add_spell(tide, dry.from, dry.until);
        }
    }
    if (tide->spells.count == first) {
        add_spell(tide, INFINITY, -INFINITY);
    }
    tide->spells.items[first].count = tide->spells.count - first;
    tide->first_spells[cell_index] = first;
    TG_APPEND(&tide->known_cells, cell_index);
}

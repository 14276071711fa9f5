/* Levels above and below the ground. A level has sectors only where it has floor, and they are
 * numbered after the ground's. The sectors that lie over one another make a stack.
 *
 * A stacked sector is a chart: a flat piece of the walkable surface. It shows its level's own
 * floor, and an apron of two cells borrowed from the levels that this floor joins. Open cells that
 * touch in a chart touch on the surface, and an own cell has its four neighbours there. So whatever
 * works within a window needs to know nothing of levels. The apron's outer ring, with any diagonal
 * neighbours, is left out where it would touch a floor that it does not join. */
#ifndef TG_LEVELS_H
#define TG_LEVELS_H

#include "throng/grid.h"

#include "base/window.h"

enum {
    /* Marks a cell that a chart does not show. The other bits are the level of a place there. */
    TG_UNSHOWN = THRONG_MAX_LEVELS,
    TG_LEVEL_BITS = THRONG_MAX_LEVELS - 1
};

/* The rise of ground that is weighed as if there were no decks. */
#define TG_GROUND_RISE (-1.0F)

/* A window, as of the grid's last update. */
typedef struct tg_chart {
    float heights[TG_WINDOW_CELLS];
    float rises[TG_WINDOW_CELLS]; /* of own cells: over one cell, the steepest way */
    uint8_t paint[TG_WINDOW_CELLS];
    uint8_t owners[TG_WINDOW_CELLS]; /* the level whose floor is shown, or TG_UNSHOWN and another */
    /* All above is saved whole. */
    uint64_t own[TG_WINDOW], apron[TG_WINDOW];
    int32_t number; /* among the charts; there are at most two for each deck sector */
} tg_chart;

typedef struct tg_address {
    uint16_t home;  /* the ground's sector in the same stack */
    uint16_t level; /* 0 too for a sector that no level has taken */
} tg_address;

/* As of the grid's last update. A level never gives a sector back, so no key changes its meaning.
 */
typedef struct tg_levels {
    /* The ground's sectors come first, then one of solid wall, and then the decks'. */
    int32_t solid;
    int32_t end;   /* of the sectors that have been taken */
    int32_t count; /* of levels, up to the highest that has a sector */
    uint32_t revision;
    uint16_t *sectors;     /* by level and then by home; `solid` where the level has none */
    tg_address *addresses; /* by sector */
    tg_chart **charts;     /* by sector; NULL for ground that has no deck in its stack */
} tg_levels;

static inline int32_t tg_first_deck(const tg_levels *levels) {
    return levels->solid + 1;
}

static inline uint16_t *tg_sectors_of_level(const tg_levels *levels, int32_t level) {
    return levels->sectors + (ptrdiff_t)level * levels->solid;
}

/* The sector that a level has in the same stack as another, or the solid one. */
static inline int32_t tg_sector_in_stack(const tg_levels *levels, int32_t sector, int32_t level) {
    return tg_sectors_of_level(levels, level)[levels->addresses[sector].home];
}

/* Where a place that falls on to a chart comes to rest, as an owner. It never sinks through the
 * ground into a tunnel. */
static inline uint8_t tg_landing_level(const tg_chart *chart, const tg_chart *ground,
                                       int32_t index) {
    return chart->heights[index] < ground->heights[index] ? ground->owners[index]
                                                          : chart->owners[index];
}

/* Lists a sector's stack from the ground up, and returns its depth. */
int32_t tg_list_stack(const tg_levels *levels, int32_t sector, int32_t stack[THRONG_MAX_LEVELS]);

/* The cells inside the rim at which two charts of a stack show the same floor. False if none. */
bool tg_find_twins(const tg_chart *first, const tg_chart *second, uint64_t twins[TG_WINDOW]);

/* Derives `own` and `apron` from the owners. */
void tg_chart_measure(tg_chart *chart, int32_t level);

#endif

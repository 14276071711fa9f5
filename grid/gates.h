/* Gates: obstacles that some teams or classes pass. They are few, and so are obstacles on decks, so
 * both stay out of the cells' counts, and are drawn over each class's weights. */
#ifndef TG_GATES_H
#define TG_GATES_H

#include "grid/grid.h"

static inline bool tg_is_gate(const tg_outline *outline) {
    return (outline->teams | outline->classes) != 0;
}

static inline bool tg_is_drawn(const tg_outline *outline) {
    return tg_is_gate(outline) || outline->level > 0;
}

/* Makes walls, in a window's weights, of the drawn obstacles that a class does not pass. */
void tg_draw_obstacles(const throng_grid *grid, int32_t movement_class, int32_t sector,
                       tg_weight *weights);
/* Has the next update weigh every gate again. */
void tg_mark_gates(throng_grid *grid);

#endif

/* A grid's classes of every kind. Besides those of its definition it has derived ones, which are
 * made when first needed: the flying class, and classes as a team finds them through its gates. */
#ifndef TG_CLASSES_H
#define TG_CLASSES_H

#include "grid/grid.h"

#define TG_FIRST_TEAM_CLASS THRONG_TEAM_CLASS(0, 0)

static inline bool tg_is_team_class(int32_t number) {
    return number >= TG_FIRST_TEAM_CLASS && number < THRONG_TEAM_CLASS(0, THRONG_MAX_PLAYERS);
}

/* Any other class is its own. */
static inline int32_t tg_class_without_team(int32_t number) {
    return tg_is_team_class(number) ? (number - TG_FIRST_TEAM_CLASS) % THRONG_MAX_CLASSES : number;
}

/* Whether a number names a class that the grid has, or could derive. */
static inline bool tg_names_class(const throng_grid *grid, int32_t number) {
    return number == THRONG_FLYING_CLASS || tg_grid_has_class(grid, tg_class_without_team(number));
}

/* Whether a gate or a link that is open to these teams and classes lets a class through. */
static inline bool tg_admits(uint32_t teams, uint32_t classes, int32_t number) {
    return number != THRONG_FLYING_CLASS &&
           (tg_has_bit(classes, tg_class_without_team(number)) ||
            (tg_is_team_class(number) &&
             tg_has_bit(teams, (number - TG_FIRST_TEAM_CLASS) / THRONG_MAX_CLASSES)));
}

/* These two go through all that the grid has, the derived ones last. */
static inline int32_t tg_classes_in_all(const throng_grid *grid) {
    return grid->class_count + grid->derived.count;
}

static inline tg_class *tg_class_at(const throng_grid *grid, int32_t index) {
    return index < grid->class_count ? &grid->classes[index]
                                     : grid->derived.items[index - grid->class_count];
}

/* NULL if it has no such class yet, whatever the number. */
tg_class *tg_find_class(const throng_grid *grid, int32_t number);

/* The same for a game's query, with the reason if there is none. */
throng_status tg_check_class(const throng_grid *grid, int32_t number, const tg_class **class);

/* Allocates a class's layer and clearance. On failure it still needs freeing. */
throng_status tg_class_init(const throng_grid *grid, tg_class *class, int32_t number);
void tg_class_free(const throng_grid *grid, tg_class *class);

/* Adds a class that the grid could derive and has not. Its layer is yet to be built. */
throng_status tg_add_derived_class(throng_grid *grid, int32_t number, tg_class **class);
/* The same, and builds it as of the grid's last update. If edits are pending, a team's gates open
 * only at the next one, after tg_mark_gates. */
throng_status tg_derive_class(throng_grid *grid, int32_t number, tg_class **class);
void tg_drop_last_derived_class(throng_grid *grid);

#endif

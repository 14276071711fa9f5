/* A group gives way to another that crosses ahead of it, by going no further than its free run. */
#ifndef TG_CROSSINGS_H
#define TG_CROSSINGS_H

#include "crowd/routes.h"

/* Sets the squad's `front` and `free_run`. */
void tg_review_crossings(const throng_crowd *crowd, tg_squad *squad);
/* Whether an agent marches with a group that a squad can wait for, and so need not go round. */
bool tg_crosses_ahead(const throng_crowd *crowd, const tg_squad *squad, const tg_agent *agent);

/* What the free run leaves of a speed. It is never quite 0, so that the squad keeps its heading. */
static inline float tg_speed_in_free_run(const tg_squad *squad, float speed) {
    return tg_clamp_float(squad->free_run / TG_HALTING_TIME, speed * 0x1p-8F, speed);
}

static inline void tg_spend_free_run(tg_squad *squad, float seconds) {
    const float gone = seconds * tg_speed_in_free_run(squad, squad->marching_speed);
    squad->free_run = tg_max_float(squad->free_run - gone, 0);
}

#endif

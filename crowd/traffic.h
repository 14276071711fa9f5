/* Groups that meet in the open keep out of each other's way as wholes, and so keep their ranks. Of
 * two whose ways cross, the later waits at the edge of the other's track. Two that meet head on
 * each step aside by half. Prices would serve badly here: they show where the other group is now,
 * so each would chase round the other's front. */
#ifndef TG_TRAFFIC_H
#define TG_TRAFFIC_H

#include "crowd/routes.h"

typedef enum tg_traffic {
    TG_NO_TRAFFIC, /* that a squad allows for as a whole */
    TG_CROSS_TRAFFIC,
    TG_ONCOMING_TRAFFIC
} tg_traffic;

/* What an agent is to a squad. */
tg_traffic tg_traffic_of(const throng_crowd *crowd, const tg_squad *squad, const tg_agent *agent);
/* Sets the squad's `courtesy`. */
void tg_review_traffic(const throng_crowd *crowd, tg_squad *squad);

/* What the free run leaves of a speed. It is never quite 0, so that the squad keeps its heading. */
static inline float tg_speed_in_free_run(const tg_courtesy *courtesy, float speed) {
    return tg_clamp_float(courtesy->free_run / TG_HALTING_TIME, speed * 0x1p-8F, speed);
}

static inline void tg_spend_free_run(tg_courtesy *courtesy, float seconds) {
    const float gone = seconds * tg_speed_in_free_run(courtesy, courtesy->speed);
    courtesy->free_run = tg_max_float(courtesy->free_run - gone, 0);
}

#endif

/* Lee and Preparata's funnel: from an apex that the shortest way is known to pass, a taut chain of
 * corners leads to each end of the latest gap. */
#ifndef TG_FUNNEL_H
#define TG_FUNNEL_H

#include "hpa/sleeve.h"

/* The chains grow from the apex in opposite directions in one array, which must have room for two
 * more points on each side at each gap. A side is −1 or 1. */
typedef struct tg_funnel {
    tg_sleeve_point *apex;
    tg_sleeve_point *tips[2];
    int32_t margin;
    throng_waypoint *corner; /* where each new apex is listed in turn */
} tg_funnel;

/* Takes in some gaps in turn, each of one border. */
void tg_funnel_pass_gaps(tg_funnel *way, const tg_gap *gaps, int32_t count);

/* From the apex to a point in the row beyond the latest gap. */
float tg_funnel_length_to(const tg_funnel *way, tg_sleeve_point point);

#endif

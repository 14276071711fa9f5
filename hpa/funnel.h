/* Lee and Preparata's funnel: from an apex that the shortest way is known to pass, a taut chain of
 * corners leads on along each side. */
#ifndef TG_FUNNEL_H
#define TG_FUNNEL_H

#include "hpa/sleeve.h"

enum {
    TG_FLIGHT_GAPS = 16,
    TG_FLIGHT_REACH = 2 /* how many gaps before and after are asked whether a corner stands out */
};

/* The gaps at some borders between rows in turn, all with one heading. */
typedef struct tg_flight {
    int32_t y, heading; /* as of a tg_gap, for the first */
    int32_t count;
    bool turns_back; /* the gap before the first had the other heading */
    int16_t west[TG_FLIGHT_GAPS + 2 * TG_FLIGHT_REACH], east[TG_FLIGHT_GAPS + 2 * TG_FLIGHT_REACH];
} tg_flight;

/* Places −1 and `count` are for the columns of the rows before the first gap and after the last. */
static inline void tg_flight_set(tg_flight *gaps, int32_t place, int32_t west, int32_t east) {
    TG_ASSERT(place >= -1 && place <= TG_FLIGHT_GAPS);
    gaps->west[TG_FLIGHT_REACH + place] = (int16_t)west;
    gaps->east[TG_FLIGHT_REACH + place] = (int16_t)east;
}

/* The chains grow from the apex in opposite directions in one array, which must have room for two
 * more points on each side at each gap. A side is −1 or 1, and −1 is the west when heading down. */
typedef struct tg_funnel {
    tg_sleeve_point *apex;
    tg_sleeve_point *tips[2];
    int32_t margin;
    tg_sleeve_point *corner; /* where each new apex is listed in turn */
} tg_funnel;

void tg_funnel_pass(tg_funnel *way, const tg_flight *gaps);

/* These three are for points beyond the latest gap, and lengths are from the apex. */

float tg_funnel_length_to(const tg_funnel *way, tg_sleeve_point point);
/* On a way that goes on between two posts, one on each side. */
float tg_funnel_length_between(const tg_funnel *way, const tg_sleeve_point posts[2],
                               tg_sleeve_point point);
/* Moves the apex on to the last corner before the point. */
void tg_funnel_close(tg_funnel *way, tg_sleeve_point point);

#endif

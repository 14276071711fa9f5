/* A hub: the ways into and out of one sector, and the costs between them. */
#ifndef TG_HUB_H
#define TG_HUB_H

#include "grid/frame.h"

typedef enum tg_border {
    TG_BORDER_EAST,
    TG_BORDER_SOUTH,
    TG_BORDER_WEST,
    TG_BORDER_NORTH,
    TG_BORDER_COUNT
} tg_border;

/* Where a portal's end is listed in a hub. */
typedef struct tg_berth {
    uint8_t border; /* TG_BORDER_COUNT if the end is not a portal's */
    uint8_t place;  /* among that border's ends */
} tg_berth;

/* A node is a portal, a tie or a jump. It has an end in each of the two sectors that it joins. */
typedef struct tg_end {
    int32_t node;
    tg_key key;        /* the cell on this side */
    int32_t region;    /* of that cell */
    int32_t far_side;  /* the sector at the other end */
    float toll;        /* the cost between the cell and the node */
    throng_vec2 point; /* where the node is: mid-border for a portal, the take-off for a jump */
    bool enters;       /* units can come into the sector here */
    bool leaves;
    tg_berth far_berth;
} tg_end;

/* A sector's ends: those of each border in turn, then those of ties and of jumps.
 *
 * A hub follows from its sector's window and jumps, so when it is built changes no result. Who pays
 * for it does, through the flow's budget. So `debt` is saved and hashed, and `stale` is not. */
typedef struct tg_hub {
    tg_end *ends;
    /* count × count, within the sector; TG_UNREACHED between regions. It shares the ends' block. */
    float *costs;
    int32_t count, capacity;
    uint8_t first[TG_BORDER_COUNT + 1];
    bool stale;
    /* Unless this is 0, the next route search to come by pays for the hub. The graph's updates
     * count it down, for all but the crowd's overlays, and pay for it themselves at the end. */
    uint8_t debt;
    int32_t work;   /* that building it takes, in tile solves */
    uint32_t stamp; /* differs each time that it goes stale, for the sake of drafts */
} tg_hub;

static inline int32_t tg_end_at(const tg_hub *hub, tg_berth berth) {
    return hub->first[berth.border] + berth.place;
}

/* The index of an end's partner in `far`, the hub of its far side. */
static inline int32_t tg_far_end(const tg_hub *hub, int32_t end, const tg_hub *far) {
    const tg_end *near = &hub->ends[end];
    if (near->far_berth.border < TG_BORDER_COUNT) {
        return tg_end_at(far, near->far_berth);
    }
    int32_t partner = far->first[TG_BORDER_COUNT];
    while (far->ends[partner].node != near->node || far->ends[partner].enters != near->leaves) {
        partner++;
    }
    return partner;
}

#endif

/* What edits do to the units that stand on them. */
#ifndef TG_CROWD_GROUND_H
#define TG_CROWD_GROUND_H

#include "crowd/crowd.h"

/* In cells: how far a unit that has lost its footing may be carried. */
#define TG_SETTING_DOWN_REACH 32.0F

/* Makes room to remember the ground of a network with an index up to this. It changes no state. */
throng_status tg_ground_reserve(throng_crowd *crowd, int32_t network);
/* For an agent that has just been put on open ground by the game. */
void tg_ground_admit(throng_crowd *crowd, const tg_agent *agent);
/* Sets down those whom new walls cover, and frees those stranded where the ground has opened. */
throng_status tg_crowd_follow_ground(throng_crowd *crowd);
/* Moves an agent out of a wall, by ground that was open on a network at the last update; or strands
 * it. */
throng_status tg_ground_set_down(throng_crowd *crowd, tg_agent *agent, int32_t former_network);

#endif

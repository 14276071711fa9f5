/* Stages 3 to 5, which run in parallel at every step. An agent writes only what is its own, and
 * sees others only as they stood when the stage began. */
#ifndef TG_STEP_H
#define TG_STEP_H

#include "throng/crowd.h"

#include "base/memory.h"
#include "crowd/agent.h"
#include "crowd/tuning.h"

enum {
    TG_AGENTS_PER_TASK = 256,
    TG_BATCH = 8, /* agents that share vectors; the same for every instruction set */
    TG_MOST_NEIGHBOURS = 12,
    TG_CANDIDATES = 64, /* for those, that are weighed at one time */
    TG_CONTACT_PASSES = 4,
    TG_ROWS_AHEAD = 12 /* of contacts, that are prefetched */
};

typedef enum tg_stance {
    TG_MOVING,
    TG_STANDING,
    TG_CUT_OFF, /* standing, as near to its goal as it can get */
    TG_ANCHORED
} tg_stance;

/* Where each part of a disc's `traits` begins. */
enum {
    TG_STANCE_BIT = 0,
    TG_SQUEEZE_BIT = 2,
    TG_HAS_SLOT_BIT = 4,
    TG_INSISTS_BIT = 5, /* it has been held up for a while */
    TG_COASTS_BIT = 6,  /* in the next step too */
    TG_KEEPS_RIGHT_BIT = 7,
    TG_GOES_ROUND_BIT = 8, /* mates at rest, though it has a slot */
    TG_DIGS_IN_BIT = 9,    /* it moves, but makes little headway */
    TG_BACKS_OFF_BIT = 10, /* from whoever it is jammed against */
    TG_HANDLED_BIT = 11,   /* it needs handling */
    TG_BY_WALL_BIT = 12,
    TG_EXPOSED_BIT = 13,
    TG_PRIORITY_BIT = 14,
    TG_TEAM_BIT = 18,
    TG_LEAST_PASSED_BIT = 23 /* in parts of a cell, rounded down */
};

enum {
    TG_RADIUS_PARTS = 16,
    TG_MOST_RADIUS_PARTS = 511
};

/* The next three structs are loaded into vectors four floats at a time, so indices are floats too.
 * That holds THRONG_MAX_UNITS exactly. */

/* What others see of an agent during a step. */
typedef struct tg_disc {
    throng_vec2 position, velocity;
    throng_vec2 heading; /* of its preferred velocity; zero if it has none */
    float radius;
    float weight; /* of two friends, the lighter gives way more */
    float veer;
    float order;  /* or TG_NONE */
    float stride; /* how far it would like to move */
    uint32_t traits;
} tg_disc;

/* What only the agent itself needs. */
typedef struct tg_intent {
    float pace;         /* the length of its preferred velocity */
    float seconds;      /* that its step covers; less than the crowd's if it has sprinted */
    float speed_change; /* the most in that time; infinite if it has no momentum */
    float horizon;      /* seconds after which an impact is no matter */
    float side;
    float target; /* the agent that it is closing in on, or TG_NONE */
    float longest_move;
    float is_near_wall;        /* 0 or 1 */
    tg_box free_moves;         /* within the walls beside it */
    throng_vec2 corner_normal; /* towards the nearest corner of a wall that juts out, */
    float corner_room;         /* and how far it may go that way */
    float range; /* the gap within which it heeds others; the search adapts it for the next step */
} tg_intent;

/* What avoidance has found. */
typedef struct tg_encounters {
    throng_vec2 first_move; /* before contacts */
    float side;
    float blocker; /* an agent, or TG_NONE */
    float close_count;
    float findings; /* a sum of the flags below */
    float unused;
    float veer;
} tg_encounters;

enum {
    TG_IS_INSIDE_FRIEND = 1, /* that it is squeezing past */
    TG_MEETS_MATE_AT_REST = 2,
    TG_IS_TROUBLED = 4, /* somebody near is not quietly going its way */
    TG_IS_EXPOSED = 8,  /* it does not have neighbours all round */
    TG_IS_TURNING = 16, /* on the spot, towards its route */
    TG_TURNS_ON = 32,   /* it has further to turn, any way */
    TG_MEETS_COASTER = 64
};

static inline bool tg_has_found(const tg_encounters *met, int32_t finding) {
    return ((int32_t)met->findings & finding) != 0;
}

/* A vector for each agent of a batch. */
typedef struct tg_column {
    float x[TG_BATCH], y[TG_BATCH];
} tg_column;

#define TG_NO_GAP 1e5F /* in place of a gap or of room, where two cannot touch */

/* One neighbour for each agent of a batch. Where an agent has none, its room is endless. */
typedef struct tg_contacts {
    int32_t others[TG_BATCH];
    tg_column normal;       /* towards the other */
    float room[TG_BATCH];   /* by which the two may close; negative if they must part */
    float share[TG_BATCH];  /* of the giving way; below 0 by 1 more if neither pushes the other */
    float glance[TG_BATCH]; /* how far to its right the agent goes as it backs away */
    float hard_room[TG_BATCH];     /* by which they may close at the very most; not negative */
    float most_approach[TG_BATCH]; /* of the agent, however the other seems to be retreating */
} tg_contacts;

/* All that the passes over contacts need of a batch. The limits are those of its intents. */
typedef struct tg_batch {
    tg_column move; /* as of the last pass */
    tg_column least_move, most_move, corner_normal;
    float corner_room[TG_BATCH], longest_move[TG_BATCH];
    int32_t first_contacts, contacts_count;
} tg_batch;

/* Agents that look round in a step are watchers; the others coast. Each task lists its watchers
 * from the place of its first agent, and pads them to a whole batch with nobody. */
typedef struct tg_step_space {
    TG_ARRAY(tg_disc) discs;          /* by agent */
    TG_ARRAY(throng_vec2) moves[2];   /* likewise, as of one pass and the next */
    TG_ARRAY(int32_t) watcher_counts; /* by task */
    TG_ARRAY(int32_t) watchers;
    TG_ARRAY(int32_t) warned_counts; /* by task */
    TG_ARRAY(int32_t) warned; /* coasting agents that are about to run into trouble; by task too */
    TG_ARRAY(tg_intent) intents; /* by watcher */
    TG_ARRAY(tg_encounters) encounters;
    TG_ARRAY(tg_batch) batches;
    TG_ARRAY(tg_contacts) contacts; /* each task fills its own part from the start */
    int32_t nobody;                 /* an agent past the last, far from all others */
    float top_speed;                /* no agent is faster */
    bool has_passers;               /* some agents pass through others; this may err towards true */
} tg_step_space;

/* Where the watchers of the task that starts at an agent end. */
static inline int32_t tg_watchers_end(const tg_step_space *space, int32_t first) {
    return first + space->watcher_counts.items[first / TG_AGENTS_PER_TASK];
}

static inline const tg_disc *tg_blocker_in(const tg_step_space *space, const tg_encounters *met) {
    return met->blocker != TG_NONE ? &space->discs.items[(int32_t)met->blocker] : NULL;
}

/* For a batch. Where an agent has fewer than the most, the rest are nobody. */
typedef struct tg_neighbours {
    int32_t most;
    int32_t agents[TG_MOST_NEIGHBOURS + TG_CANDIDATES + 1][TG_BATCH]; /* later rows are scratch */
} tg_neighbours;

static inline tg_stance tg_disc_stance(const tg_disc *disc) {
    return (tg_stance)(disc->traits >> TG_STANCE_BIT & 3);
}

static inline uint32_t tg_disc_team(const tg_disc *disc) {
    return disc->traits >> TG_TEAM_BIT & (THRONG_MAX_PLAYERS - 1);
}

static inline bool tg_disc_has_slot(const tg_disc *disc) {
    return tg_has_bit(disc->traits, TG_HAS_SLOT_BIT);
}

/* It allows a tenth for error. */
static inline float tg_speed_to_stop_in(const tg_agent *agent, float distance, float seconds) {
    const float change = 0.5F * agent->acceleration * seconds;
    const float braking = sqrtf(1.8F * agent->acceleration * distance + change * change) - change;
    return tg_min_float(tg_min_float(agent->speed, distance / seconds),
                        change > agent->speed ? agent->speed : braking);
}

static inline float tg_braking_distance(const tg_agent *agent) {
    return agent->speed * agent->speed / (1.8F * agent->acceleration);
}

static inline throng_vec2 tg_velocity_to_stop_at(const tg_agent *agent, throng_vec2 place,
                                                 float seconds) {
    const throng_vec2 offset = tg_subtract(place, agent->position);
    return tg_scale(tg_normalise(offset), tg_speed_to_stop_in(agent, tg_length(offset), seconds));
}

/* How many strides an agent needs to cover a step. */
static inline int32_t tg_stride_count(float speed, float seconds) {
    return speed * seconds > TG_LONGEST_STRIDE ? (int32_t)(speed * seconds / TG_LONGEST_STRIDE) + 1
                                               : 1;
}

static inline throng_vec2 tg_at_most(throng_vec2 vector, float length) {
    const float squared = tg_dot(vector, vector);
    return squared > length * length ? tg_scale(vector, length / sqrtf(squared)) : vector;
}

/* Each of these works on one task: the agents first ≤ index < end. */

/* sprint.c: the second takes all but the last of a fast agent's strides. */
void tg_show_to_sprinters(throng_crowd *crowd, int32_t first, int32_t end);
void tg_sprint(throng_crowd *crowd, float seconds, int32_t first, int32_t end);
/* discs.c, stage 3: writes their discs and intents. */
void tg_prefer(const throng_crowd *restrict crowd, float seconds, int32_t first, int32_t end);
/* Stage 4: writes their encounters, contacts and first moves. */
typedef void tg_avoid_function(throng_crowd *crowd, int32_t first);
TG_DECLARE_KERNEL(tg_avoid_function, tg_avoid);
/* Stage 5: reads one array of moves, and writes the other. The pass after the last sets limits. */
typedef void tg_resolve_function(throng_crowd *crowd, int32_t pass, int32_t first);
TG_DECLARE_KERNEL(tg_resolve_function, tg_resolve_contacts);
/* advance.c: makes the moves, and notes what came of them. Coasters make theirs in stage 3, once
 * their discs are written, so that a step fetches them only once. */
void tg_advance_coasters(const throng_crowd *restrict crowd, float seconds, const int32_t *coasters,
                         int32_t count);
void tg_advance_watchers(const throng_crowd *restrict crowd, float seconds, int32_t first);

/* These three are for a watcher that has made its move. */

/* progress.c: returns whether it must look round at the next step too. */
bool tg_note_progress(const throng_crowd *crowd, int32_t watcher, throng_vec2 move, float seconds);
/* narrows.c: the blocker may be NULL. */
void tg_mind_narrows(const throng_crowd *crowd, tg_agent *agent, const tg_disc *own,
                     const tg_encounters *met, const tg_disc *blocker);
/* coasting.c: lets it coast if it is free to and calm, or warns its neighbours if it is not calm.
 */
void tg_mind_coasting(const throng_crowd *crowd, int32_t watcher, bool is_free, float seconds);

/* prefer.c: for a moving agent, given its sample of the field that it follows, if any. */
throng_vec2 tg_preferred_velocity(const throng_crowd *crowd, tg_agent *agent, throng_steer steer,
                                  float seconds);
/* For the batch of watchers from `first` on: the nearest within each agent's range, which it then
 * adapts. */
typedef void tg_neighbours_function(const throng_crowd *crowd, int32_t first, tg_neighbours *found);
TG_DECLARE_KERNEL(tg_neighbours_function, tg_find_neighbours);

#endif

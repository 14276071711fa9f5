/* Crowds: units that follow fields in groups, avoid each other, and come to rest. A game may use
 * this, or steer its own units from throng_flow_sample_many. crowd_query.h has more questions
 * to ask of a crowd.
 *
 * Each tick, call throng_grid_update, throng_flow_update and then throng_crowd_update. No unit ever
 * ends an update inside a wall; one that a new obstacle covers is set down beside it, on ground
 * that it could have walked to. With no room within 32 cells it stays, and is STUCK.
 *
 * A unit's level follows from walking, and it meets only those on its own floor. One whose deck is
 * taken away falls to the floor beneath, or to the nearest within 32 cells where it fits, and keeps
 * its orders; see THRONG_EVENT_FELL. */
#ifndef THRONG_CROWD_H
#define THRONG_CROWD_H

#include "throng/flow.h"

THRONG_BEGIN_DECLARATIONS

#define THRONG_MAX_UNITS 16000000
#define THRONG_MAX_SPEED_CELLS 1000 /* per second */
#define THRONG_COLLISION_LAYERS 16
#define THRONG_MAX_UNIT_PRIORITY 15

typedef struct throng_crowd throng_crowd;

typedef struct throng_crowd_def {
    float far_horizon;  /* seconds: an impact sooner than this makes a unit turn; 1.5 by default */
    float near_horizon; /* and one sooner than this makes it slow down; 0.25 */
    /* From 0 to 1: how much a moving unit keeps a little room around it (0.3), matches the heading
     * of those going its way (0.2), and closes up to them (0.05). */
    float separation, alignment, cohesion;
    float stuck_after; /* seconds without headway before a unit is reported stuck; 5 */
} throng_crowd_def;

throng_crowd_def throng_crowd_default_def(void);
/* `def` may be NULL for the defaults. The crowd requests fields from the flow, and raises the cost
 * of the grid's cells under holding units. */
throng_status throng_crowd_create(throng_flow *flow, const throng_crowd_def *def,
                                  throng_crowd **crowd);
void throng_crowd_destroy(throng_crowd *crowd);

/* Players on one team are friends. At first each player's team is its own number. */
throng_status throng_crowd_set_team(throng_crowd *crowd, int32_t player, int32_t team);

typedef struct throng_unit {
    uint32_t index, generation;
} throng_unit;

/* The defaults suit a cell size of 1. Those that are not given here are 0. */
typedef struct throng_unit_def {
    throng_vec2 position; /* moved to the nearest place where the unit clears the walls */
    /* The radius is above 0; 0.4 by default. Units of THRONG_FLYING_CLASS meet only each other. A
     * THRONG_TEAM_CLASS counts as its plain class, since the player decides the team. */
    throng_mover mover;
    float speed;        /* per second; 4 */
    float acceleration; /* per second squared, and may be INFINITY; 24 */
    int32_t player;     /* below THRONG_MAX_PLAYERS */

    throng_vec2 facing; /* of any length. Zero leaves it as it is, which at first is along +x */
    /* In radians per second. Such a unit drives only forwards, and stops to make a sharp turn. With
     * 0 a unit goes any way at once, and faces the way that it goes. */
    float turn_rate;

    int32_t collision_layer; /* below THRONG_COLLISION_LAYERS */
    /* The layers, a bit each, whose units it passes through. It is enough that one of two does. */
    uint32_t passes_friends, passes_enemies;
    int32_t priority; /* up to THRONG_MAX_UNIT_PRIORITY. Of two friends, the lower makes way */

    bool is_slowed_by_cost; /* its speed is divided by the cost of the cell that it is on, */
    float uphill_drag;      /* and by 1 + this × the slope that it climbs; up to 1000 */

    uint64_t user; /* the game's own. It is saved and hashed, so it should not be an address */
    int32_t level; /* of the position, as in a throng_place; a flyer has none */
} throng_unit_def;

throng_unit_def throng_unit_default_def(void);
/* THRONG_NOT_FOUND if the unit fits nowhere on the map. */
throng_status throng_crowd_add_unit(throng_crowd *crowd, const throng_unit_def *def,
                                    throng_unit *unit);
/* Changes all of a unit's settings, its position too. It drops its orders if its mover changes. */
throng_status throng_crowd_set_unit(throng_crowd *crowd, throng_unit unit,
                                    const throng_unit_def *def);
throng_status throng_crowd_get_unit(const throng_crowd *crowd, throng_unit unit,
                                    throng_unit_def *def);
throng_status throng_crowd_remove_unit(throng_crowd *crowd, throng_unit unit);

/* These two do the same for one setting of many units. One that is put elsewhere comes off any
 * link, with no event. It keeps its level, as a throng_place does. */
throng_status throng_crowd_set_speeds(throng_crowd *crowd, const throng_unit *units,
                                      const float *speeds, int32_t count);
throng_status throng_crowd_set_positions(throng_crowd *crowd, const throng_unit *units,
                                         const throng_vec2 *positions, int32_t count);

/* Finds places for new units: packed around a centre, on connected ground, clear of walls and of
 * the units already there. THRONG_NOT_FOUND if there are too few. */
throng_status throng_crowd_find_room(throng_crowd *crowd, throng_mover mover, throng_vec2 centre,
                                     int32_t count, throng_vec2 *positions);

/* The same around a place on any level. */
throng_status throng_crowd_find_room_at(throng_crowd *crowd, throng_mover mover,
                                        throng_place centre, int32_t count, throng_place *places);

typedef enum throng_formation {
    THRONG_FORMATION_PATCH, /* close together, in no order */
    THRONG_FORMATION_LINE,  /* abreast; in more ranks where there is no room for one */
    THRONG_FORMATION_BOX,
    THRONG_FORMATION_KEEP /* the shape that they have now, turned as the route turns */
} throng_formation;

typedef struct throng_order_def {
    throng_goal goal; /* any but a moving one; formations need a point */
    throng_formation formation;
    /* The way that the units turn once they have arrived, and that a line or a box faces. Zero, the
     * default, is the way that they come in. */
    throng_vec2 facing;
    float spacing;    /* between slots, in diameters of the largest unit; 1.25 */
    int32_t priority; /* for the fields */
    bool is_queued;   /* it waits for the units' other orders, and does not replace them */
    bool keeps_pace;  /* none goes faster than the slowest can, on the ground where it is */
} throng_order_def;

throng_order_def throng_order_default_def(void);

typedef struct throng_engage_def {
    throng_unit target;
    float range;      /* the gap, from edge to edge; it counts as a tenth of a cell at least */
    int32_t priority; /* these two are as for a move */
    bool is_queued;
} throng_engage_def;

throng_engage_def throng_engage_default_def(void);

/* Each of the orders below replaces those that the units have, unless it is queued. Repeating the
 * last one changes nothing. A queued order begins just before the move ahead of it ends, so that
 * units do not stop between the two; or when the target ahead of it is removed; or at once, for a
 * unit that holds or is driven. */

/* The units travel as a group, each by a way that fits it. */
throng_status throng_crowd_move(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                const throng_order_def *def);
/* Makes two or more moves in turn, for ever. The first says whether the patrol is queued. */
throng_status throng_crowd_patrol(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  const throng_order_def *legs, int32_t leg_count);
/* Goes to the nearest place that is in range of a unit, over walls and water too, and keeps in
 * range. The units are ARRIVED only while they are, by where the target was as the update began.
 * Those in front go further in if that makes room for the rest, and one that finds none is NEAREST.
 * One that enemies keep out is STUCK. They go idle if the target is removed. */
throng_status throng_crowd_engage(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  const throng_engage_def *def);
/* Follows a unit at a gap of `distance` behind it, or closes in and surrounds it if that is 0. The
 * pursuers count as arrived while they have caught up, and go idle if the target is removed. */
throng_status throng_crowd_pursue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                                  throng_unit target, float distance);
/* Stand, and be pushed by nobody. Others route round. */
throng_status throng_crowd_hold(throng_crowd *crowd, const throng_unit *units, int32_t count);
/* Stand, but make way for friends. */
throng_status throng_crowd_stop(throng_crowd *crowd, const throng_unit *units, int32_t count);
/* Each keeps to a velocity, up to its speed, as a player steers a hero. It finds no way round walls
 * or units, and slides along them. Zero stops it. */
throng_status throng_crowd_drive(throng_crowd *crowd, const throng_unit *units,
                                 const throng_vec2 *velocities, int32_t count);

/* Knocks units back, holding ones too, and leaves their orders as they are. An impulse is a
 * velocity of up to THRONG_MAX_SPEED_CELLS. It fades, and carries a free unit a quarter of a
 * second's worth, at under a cell in each step of the crowd. Those that are CROSSING ignore it. */
throng_status throng_crowd_push(throng_crowd *crowd, const throng_unit *units,
                                const throng_vec2 *impulses, int32_t count);
/* Those that are CROSSING come off their links, as soon as there is room at the far end. */
throng_status throng_crowd_end_crossing(throng_crowd *crowd, const throng_unit *units,
                                        int32_t count);

/* Moves every unit on by up to one second. Use the same time at each tick; 1/20 is a good one. */
throng_status throng_crowd_update(throng_crowd *crowd, float seconds);

typedef enum throng_unit_state {
    THRONG_UNIT_IDLE,
    THRONG_UNIT_HOLDING,
    THRONG_UNIT_MOVING,  /* or halted with its group, while another crosses ahead */
    THRONG_UNIT_STUCK,   /* making no headway; it keeps trying */
    THRONG_UNIT_ARRIVED, /* at its goal or slot, or the ground nearer the goal is taken */
    THRONG_UNIT_NEAREST, /* stopped as near as it can get; it sets off again if a way opens */
    THRONG_UNIT_CROSSING /* on a link that takes time; it stays where it entered, meeting nobody */
} throng_unit_state;

/* Any of the three results may be NULL. Velocities are per second. */
throng_status throng_crowd_read(const throng_crowd *crowd, const throng_unit *units, int32_t count,
                                throng_vec2 *positions, throng_vec2 *velocities,
                                throng_unit_state *states);

/* Where units are, with their levels, and the heights of their floors unless that is NULL. */
throng_status throng_crowd_read_places(const throng_crowd *crowd, const throng_unit *units,
                                       int32_t count, throng_place *places, float *heights);

/* The units of any level that overlap a circle, which may be infinite, in no stated order. `count`
 * is how many there are, even if more than `capacity`. */
throng_status throng_crowd_find_near(const throng_crowd *crowd, throng_vec2 centre, float radius,
                                     throng_unit *units, int32_t capacity, int32_t *count);

THRONG_END_DECLARATIONS

#endif

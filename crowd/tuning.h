/* Every number that shapes how a crowd moves, with its unit and what it protects. Lengths are in
 * cells and times in seconds. A "contact" is the sum of two radii. Names in brackets are scenes of
 * examples/scenes. */
#ifndef TG_TUNING_H
#define TG_TUNING_H

/* Steps. */

#define TG_LEAST_STEP_RATE 14.0F /* per second; contacts are not stable in longer steps */
#define TG_LONGEST_STRIDE 0.8F   /* under a cell, so that no wall can be jumped */

/* Coasting: a unit in calm company skips avoidance and contacts for a few steps. */

/* In steps, from one look round to the next. At 6 a large crowd is a tenth quicker, but its units
 * touch and turn more (open). */
#define TG_MOST_COASTING_PERIOD 4.0F
#define TG_LONGEST_COAST 0.7F /* how far it may go unchecked */
#define TG_QUIET_GAP 2.0F     /* to any neighbour that is not a mate going its way */
#define TG_WARNING_GAP 0.05F  /* a unit in trouble rouses those that are this near */
#define TG_CALM_HEADWAY 0.5F  /* the least share of its speed that it must be making */
#define TG_CALM_CHANGE 0.1F   /* the most that its velocity may just have changed, likewise */
#define TG_EXPOSING_LEAN 1.4F /* its neighbours' directions sum to this at a group's edge */

/* Routes. */

#define TG_REVIEW_PERIOD 1.0F    /* between looks at a whole squad, and so between its prices */
#define TG_RECHECK_PERIOD 0.3F   /* between a unit's tests of the straight line that it follows */
#define TG_REPLAN_PERIOD 2.0F    /* the age at which a path is planned again, if costs changed */
#define TG_WAKING_TIME 0.15F     /* from an edit until those who are cut off look for a way */
#define TG_FIELD_WAIT 0.15F      /* how long a unit waits for its field before it asks for a path */
#define TG_STRAIGHT_EXCESS 1.25F /* a line this much dearer than even ground still serves */

/* Prices: what a cell costs on top of its ground. */

#define TG_CLOSED_PRICE 32768.0F /* under a unit that cannot be pushed: dearer than any detour */
#define TG_HOLD_UP_PRICE 4.5F    /* under one standing unit a cell (twodoors, idle) */
#define TG_FREE_LAG 0.13F       /* the share of its speed that a unit may lose for nothing (open) */
#define TG_FREE_LOAD 0.1F       /* standing units a cell that are free, so one bends no route */
#define TG_LEAST_NEW_PRICE 0.8F /* a sector is not priced at all until one reaches this, */
#define TG_PRICE_DEAD_BAND 0.25F /* a smaller change is not worth repairing a field for */
#define TG_PRICE_SMOOTHING 0.6F  /* how far one moves at a review, so nobody dithers (twodoors) */
#define TG_PRICE_HORIZON 25.0F   /* how far round its members a squad looks for hold-ups */
#define TG_ONCOMING_SHIFT 1.5F   /* oncoming units are priced this far to the left */

/* Lanes. */

#define TG_LANE_GAIN 0.34F      /* the sideways slope of a unit's course for each cell astray, */
#define TG_LANE_SLOPE 0.7F      /* and the most */
#define TG_LEAST_AGREEMENT 0.3F /* the least cosine between that course and its field's */
#define TG_LANE_TAPER 0.4F      /* how fast a group narrows for a gap, for each cell along */
#define TG_LANE_PRICE 0.5F      /* with a price like this on its strip, */
#define TG_LANE_HORIZON 55.0F   /* and this near ahead, the field alone steers a group (cross) */

/* Two-way passages (corridor, door-twoway). */

#define TG_NARROW_SHARE 1.6F     /* ground less than this many group widths across is a passage */
#define TG_TWO_WAY_HORIZON 80.0F /* how far along its route a squad looks for oncoming units */
#define TG_RIGHT_ROOM 0.8F       /* in radii: how far right of the middle a unit keeps */
#define TG_RIGHT_GAIN 1.5F       /* the slope of its course for each cell too far left, */
#define TG_RIGHT_SLOPE 1.5F      /* and the most */
#define TG_RIGHT_AGREEMENT 0.8F  /* a field within this cosine of the passage runs along it */
#define TG_RIGHT_PATIENCE 2.0F   /* a unit stalled for this long follows its field instead */

/* Groups that meet in the open (headon, cross, fourway). */

#define TG_TRAFFIC_HORIZON 6.0F  /* how far ahead a group looks for others */
#define TG_LEAST_TRAFFIC 0.1F    /* that it makes way for, as a share of its own area */
#define TG_LONGEST_COLUMN 7.0F   /* that can do so, over the root of its sum of squared radii */
#define TG_KERB 2.0F             /* the room that it leaves them */
#define TG_HEAD_ON 0.6F          /* below minus this cosine between their courses, it steps aside */
#define TG_SIDESTEP_SLOPE 1.5F   /* on a course of this slope */
#define TG_LEAST_CROSS_SINE 0.2F /* it waits for those whose course differs by more, */
#define TG_LEAST_CROSS_SPEED 0.5F /* and who have this share of its speed, */
#define TG_LEAST_LEAD 1.0F        /* unless it would be there this much sooner, */
#define TG_LONGEST_WAIT 30.0F     /* but for no longer than this */
#define TG_HALTING_TIME 0.5F      /* over which it halts */

/* Slots. */

#define TG_SLOT_PERIOD 0.25F    /* between two handings out */
#define TG_SLOT_LEAD 5.0F       /* how far short of the slots a unit is given one */
#define TG_SLOT_PITCH 2.2F      /* in radii */
#define TG_PATCH_RADIUS 1.16F   /* that this gives, over the root of the sum of squared radii */
#define TG_DEAR_GROUND 4.0F     /* times the goal's cost: such ground is the last to be filled */
#define TG_SLOT_SLACK 1.0F      /* how far outside the best ground a slot may stay */
#define TG_SWAP_HEADWAY 0.8F    /* slowed to this by a mate, a unit tries to swap slots with it */
#define TG_PATCH_LEASH 2.5F     /* in radii: how far a unit may be pushed from its slot, */
#define TG_FORMATION_LEASH 0.7F /* and in a formation */
#define TG_SETTLE_TIME 2.0F     /* a unit on the best ground stays once stalled for this long */
#define TG_RETURN_TIME 1.0F     /* one pushed off its slot goes back once left alone this long, */
#define TG_LONGEST_SHOVE 12.0F  /* or at once after this many radii, lest a column carry it off */

/* Waypoints. */

#define TG_PACE_PERIOD 0.5F    /* between looks at who is the slowest of a group */
#define TG_BARRED_PATROL 1.0F  /* the most that a patrol waits at a place that it cannot reach */
#define TG_WAYPOINT_SLACK 3.0F /* one this far outside the patch turns with the rest */

/* Handling. */

#define TG_DRIVING_AGREEMENT 0.8F /* the cosine off its way at which a slow turner stops */
#define TG_TURNERS_LEASH 0.3F     /* in radii: how near its slot it need come */
#define TG_TURNERS_DRIFT 0.25F    /* how far it may swing wide of its way as it turns */
#define TG_KNOCK_TIME 0.25F       /* over which an impulse fades; crowd.h promises it */
#define TG_LEAST_KNOCK_SPEED 0.5F /* so that it ends */
#define TG_STEEPEST_CLIMB 4.0F    /* rise over run: no slope drags more */

/* Pursuit. */

#define TG_LONGEST_LEAD 4.0F  /* nobody trusts a target to keep its course for longer */
#define TG_CLOSE_RANGE 12.0F  /* within this a pursuer steers for itself */
#define TG_CAUGHT_GAP 0.1F    /* beyond the distance asked for: a pursuer comes to rest, */
#define TG_FOLLOWING_GAP 0.6F /* and still counts as having caught up */
#define TG_CIRCLING_TIME 3.0F /* how long one looks for a gap in a ring of its mates */
#define TG_RANGE_MARGIN 0.25F /* how far inside its range a unit keeps, as its target flees */
#define TG_MOST_RETURNS 5     /* for which it presses back in, when jostled out of range */

/* Neighbours. */

#define TG_LOOK_AHEAD 4.0F /* the least gap at which a unit with few neighbours heeds them */
#define TG_SAME_WAY 0.6F   /* the cosine between headings above which two go the same way, */
#define TG_ONCOMING 0.5F   /* and the one below minus which they meet head on */
#define TG_CLOSE_GAP 0.6F  /* in contacts: a neighbour this near is close, */
#define TG_THRONG 3.0F     /* and this many of those make a throng */

/* Flocking. The gains multiply the fields of throng_crowd_def. */

#define TG_ALIGNMENT_GAIN 2.0F
#define TG_SEPARATION_GAIN 0.5F
#define TG_SEPARATION_RANGE 0.3F /* in contacts */
#define TG_MOST_FLOCKING 0.6F    /* the sine of the most that it turns a unit from its route */

/* Veering: a group that meets another bears right, rank after rank (corridor). */

#define TG_VEER 0.8F          /* the tangent of the most that it turns */
#define TG_LONE_VEER 0.1F     /* the share of that for a unit that is on its own (pair-headon) */
#define TG_VEER_WIDTH 0.8F    /* in contacts: one further to the left than this is no cause */
#define TG_VEER_FADING 0.03F  /* what is lost at each rank back, */
#define TG_VEER_TIME 1.0F     /* and how long it lasts */
#define TG_VEER_PATIENCE 4.0F /* a unit stalled for this long gives it up */
#define TG_BACKING_TIME 0.5F  /* for which a jammed unit backs off (fourway-hostile), */
#define TG_JAMMED_GAP 0.3F    /* in contacts: from another that is held up this near */

/* Swerving. Costs are against 1 for a certain, hard impact. */

#define TG_PASSING_ROOM 1.15F     /* in contacts: what a unit tries to pass by (circle) */
#define TG_HARD_IMPACT 0.4F       /* in contacts: a pass that cuts this deep is a hard one */
#define TG_SWERVE_COST 0.5F       /* of a right angle */
#define TG_KEPT_SWERVE_COST 0.45F /* the share of that for a turn from its present course */
#define TG_SIDE_LOYALTY 0.25F     /* the further cost of a swerve against the last one, */
#define TG_RIGHT_BIAS 0.04F       /* and of one to the left (pair-headon) */
#define TG_WALL_FEAR 1.5F         /* a wall within one over this counts against a swerve */
#define TG_CROWDED_CONCERN 0.2F   /* the share of its looking ahead left to a unit in a throng, */
#define TG_SAME_WAY_CONCERN 0.45F /* for one going its way (overtake), */
#define TG_STANDING_CONCERN 0.3F  /* and for a friend at rest, who will make way (idle) */

/* Easing off. */

#define TG_LEAST_PACE 0.4F /* the share of its pace with which it still presses on (door) */
#define TG_DROPPING_BACK                                                                           \
    0.25F                   /* the share that it gives up to let another cross first (ring-24), */
#define TG_LEAST_SLANT 0.1F /* if their ways differ by at least this sine */
#define TG_PRESSURE_FROM 0.01F  /* in contacts: inside this gap it is pressing on another, */
#define TG_PRESSURE_EASING 8.0F /* and gives up this share for each contact deeper, */
#define TG_LEAST_PRESSURE 0.23F /* down to this, so that pressure cannot build (twodoors) */
#define TG_TURN_TIME 0.1F       /* over which a unit takes up a new velocity, */
#define TG_CALM_COUNT 2.0F      /* once it has this many close neighbours */

/* Who yields. Queueing adds to the half that falls to either of two equal friends. */

#define TG_PATIENCE 0.36F   /* over its radius: the stall after which a unit insists on its turn */
#define TG_CONVERGING 0.05F /* the cosine between headings below which two take turns */
#define TG_STRICT_QUEUEING 2.0F /* in taking turns: for being behind (door), */
#define TG_SENIORITY 0.4F       /* and to break a tie */
#define TG_QUEUEING 0.2F        /* for being behind, in a two-way passage (corridor-3) */
#define TG_LEADERS_SHARE 0.05F  /* the least that is left to the one in front */
#define TG_DIGGING_HEADWAY 0.5F /* below this share of its speed a unit digs in (sizes) */
#define TG_STANDING_WEIGHT 0.2F /* of a unit at rest, against a moving one of its size */
#define TG_DIGGING_SHOVE 5.0F   /* in radii: pushed this far in the open, it digs in, */
#define TG_DUG_IN_WEIGHT 200.0F /* and is this many times as heavy */

/* Contacts. */

#define TG_RELAXATION 2.2F       /* a unit's corrections are averaged, and multiplied by this, */
#define TG_MOST_RELAXATION 1.2F  /* but a lone one by no more than this */
#define TG_TOP_SPEED 1.1F        /* a share of its own: the most that a push can give a unit, */
#define TG_PUSHED_SPEED 2.0F     /* or this many cells a second, so a slow one can make way */
#define TG_LEAST_PUSH 0.0016F    /* a unit at rest ignores a shorter move */
#define TG_LEAST_SHOVE 0.1F      /* cells a second. A friend that presses on it faster than this */
#define TG_WALKING_ON 0.8F       /* has it keep this share of its velocity, from step to step */
#define TG_PERSONAL_SPACE 0.45F  /* in contacts, between moving friends at a separation of 1 */
#define TG_SPACING_RATE 5.0F     /* per second: how fast they regain it, */
#define TG_PARTING_RATE 14.0F    /* and how fast an overlap is undone */
#define TG_GLANCE 0.4F           /* the tangent by which oncoming units glance off to the right, */
#define TG_STANDING_GLANCE 0.1F  /* and a unit off one that stands */
#define TG_RESTING_OVERLAP 0.03F /* in contacts: left alone, so that a crowd can be quite still */
#define TG_DEEPEST_OVERLAP 0.15F /* no step aims further in, whatever presses from behind */
#define TG_OWN_ROOM 0.75F        /* the most of the room to that depth which one of two may take, */
#define TG_TRUST_IN_RETREAT 2.0F /* and how many times more if the other is moving off */
#define TG_WORST_OVERLAP 0.3F    /* no step goes further in, though the other stops dead */

/* Progress. */

#define TG_HEADWAY_TIME 0.4F /* over which a unit's headway is smoothed */
#define TG_MARK_TIME 0.3F    /* a unit is stalled until it has gone as far as it could in this, */
#define TG_STALL_ALLOWANCE 0.6F /* so a stall this long is none at all */
#define TG_SQUEEZE_WAIT 0.6F    /* before friends pass through each other in a narrow way */
#define TG_JAM_TIME 5.0F        /* a stall this long will not clear by waiting */

#endif

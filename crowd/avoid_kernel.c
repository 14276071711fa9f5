/* Stage 4: each agent flocks with its mates, turns from those that it would hit, and eases off
 * behind those in front. It then lists the neighbours that it may still touch. */
#include "crowd/handling.h"
#include "crowd/swerve.h"

/* A vector of agents, and their neighbours. */
typedef struct company {
    tg_discs own;
    tg_intents intent;
    tg_lanes per_pace;
    tg_lanes close_count;
    tg_lanes crowding; /* from 0 for a unit alone to 1 for one in a throng */
    tg_mask is_inside_friend, is_troubled, is_exposed;
    tg_meeting meetings[TG_MOST_NEIGHBOURS];
    const throng_crowd_def *def;
    int32_t count; /* of meetings */
} company;

#define EACH_MEETING(around, met)                                                                  \
    for (const tg_meeting *(met) = (around)->meetings;                                             \
         (met) < (around)->meetings + (around)->count; (met)++)

static inline void gather(const throng_crowd *crowd, const tg_neighbours *neighbours, int32_t first,
                          int32_t lane, company *around) {
    const int32_t *agents = &crowd->step.watchers.items[first + lane];
    const tg_discs own = around->own = tg_load_discs(crowd->step.discs.items, agents);
    around->def = &crowd->def;
    around->intent = tg_load_intents(&crowd->step.intents.items[first + lane]);
    around->per_pace = lanes_divide(lanes_all(1), lanes_at_least(around->intent.pace, 1e-6F));
    around->count = neighbours->most;
    around->close_count = lanes_all(0);
    around->is_inside_friend = around->is_troubled = mask_all(false);
    tg_vectors lean = vectors_all(0);
    tg_lanes count = lanes_all(0);
    for (int32_t row = 0; row < neighbours->most; row++) {
        const tg_discs other =
            tg_load_discs(crowd->step.discs.items, neighbours->agents[row] + lane);
        const tg_meeting met = around->meetings[row] = tg_meet(&own, &around->intent, &other);
        const tg_mask is_close = lanes_less(met.gap, lanes_scale(met.contact, TG_CLOSE_GAP));
        around->close_count = lanes_add(around->close_count, lanes_where(is_close, lanes_all(1)));
        around->is_inside_friend = mask_or(around->is_inside_friend, met.is_inside);
        const tg_mask is_quiet = mask_or(mask_and(met.is_mate, met.goes_along),
                                         mask_not(mask_or(own.moves, other.moves)));
        const tg_lanes closing = lanes_at_least(
            vectors_dot(vectors_subtract(own.velocity, other.velocity), met.normal), 0);
        const tg_lanes soon_gap = lanes_subtract(
            met.gap, lanes_multiply(closing, lanes_scale(around->intent.seconds, 4)));
        const tg_lanes quiet_gap = lanes_select(
            is_quiet, lanes_scale(met.contact, -2 * TG_RESTING_OVERLAP), lanes_all(TG_QUIET_GAP));
        around->is_troubled =
            mask_or(around->is_troubled, mask_or(lanes_less(soon_gap, quiet_gap), met.is_inside));
        const tg_lanes is_there = lanes_where(lanes_below(met.gap, TG_NO_GAP), lanes_all(1));
        lean = vectors_add_scaled(lean, met.normal, is_there);
        count = lanes_add(count, is_there);
    }
    around->is_exposed =
        mask_or(lanes_below(count, 5),
                lanes_above(vectors_dot(lean, lean), TG_EXPOSING_LEAN * TG_EXPOSING_LEAN));
    around->crowding = lanes_at_most(lanes_scale(around->close_count, 1 / TG_THRONG), 1);
}

static inline tg_lanes veer_for(const company *around, const tg_meeting *met) {
    const tg_lanes aside =
        lanes_multiply(vectors_dot(vectors_right_of(around->own.heading), met->normal),
                       lanes_add(met->gap, met->contact));
    const tg_mask is_in_the_way =
        mask_and(mask_unless(met->is_oncoming, met->is_mate),
                 lanes_less(lanes_scale(met->contact, -TG_VEER_WIDTH), aside));
    const tg_mask is_jammed =
        mask_and(mask_unless(met->other_insists, met->goes_along),
                 lanes_less(met->gap, lanes_scale(met->contact, TG_JAMMED_GAP)));
    const tg_lanes seen = lanes_multiply(
        met->concern, lanes_linear(around->crowding, 1 - TG_LONE_VEER, TG_LONE_VEER));
    const tg_lanes heard =
        lanes_where(met->goes_along, lanes_subtract(met->veer, lanes_all(TG_VEER_FADING)));
    return lanes_select(mask_and(around->own.may_back_off, is_jammed), lanes_all(TG_BACKING_VEER),
                        lanes_select(is_in_the_way, seen, heard));
}

/* Streams keep right. A unit in a throng that meets oncoming ones bears that way, and word of it
 * passes back through those behind. If they jam all the same, or wedge each other in a door, they
 * back off likewise. That is all that one with a slot does. */
static inline tg_lanes veer_of(const company *around) {
    const tg_discs *own = &around->own;
    tg_lanes veer =
        lanes_subtract(own->veer, lanes_scale(around->intent.seconds, 1 / TG_VEER_TIME));
    EACH_MEETING(around, met) {
        const tg_mask is_ahead = lanes_above(vectors_dot(own->heading, met->normal), 0.1F);
        veer = lanes_max(veer, lanes_where(is_ahead, veer_for(around, met)));
    }
    return lanes_where(mask_unless(own->moves, mask_unless(own->has_slot, lanes_above(veer, 1))),
                       lanes_clamp(veer, 0, TG_BACKING_VEER));
}

static inline tg_vectors veered_heading(const company *around) {
    const tg_discs *own = &around->own;
    const tg_vectors right = vectors_right_of(own->heading);
    const tg_lanes ahead = lanes_linear(lanes_at_least(own->veer, 1), -2, 3);
    const tg_lanes aside =
        lanes_multiply(lanes_at_most(own->veer, 1),
                       lanes_linear(tg_wall_danger(&around->intent, right), -TG_VEER, TG_VEER));
    return vectors_add_scaled(vectors_scale(own->heading, ahead), right, aside);
}

static inline tg_vectors flock(const company *around) {
    const throng_crowd_def *def = around->def;
    tg_vectors velocities = vectors_all(0);
    tg_vectors normals = vectors_all(0);
    tg_vectors apart = vectors_all(0);
    tg_lanes count = lanes_all(0);
    EACH_MEETING(around, met) {
        const tg_lanes counts =
            lanes_where(mask_unless(mask_and(met->is_mate, met->goes_along), around->own.has_slot),
                        lanes_all(1));
        const tg_lanes nearness = lanes_at_least(
            lanes_linear(lanes_divide(met->gap, met->contact), -1 / TG_SEPARATION_RANGE, 1), 0);
        velocities = vectors_add_scaled(velocities, met->velocity, counts);
        normals = vectors_add_scaled(normals, met->normal, counts);
        apart = vectors_add_scaled(apart, met->normal, lanes_multiply(nearness, counts));
        count = lanes_add(count, counts);
    }
    const tg_lanes each = lanes_divide(lanes_all(1), lanes_at_least(count, 1));
    tg_vectors pull = vectors_scale(velocities, lanes_scale(lanes_multiply(each, around->per_pace),
                                                            TG_ALIGNMENT_GAIN * def->alignment));
    pull = vectors_add_scaled(pull, normals, lanes_scale(each, def->cohesion));
    pull = vectors_add_scaled(pull, apart, lanes_all(-TG_SEPARATION_GAIN * def->separation));
    return vectors_normalise(
        vectors_add(veered_heading(around), vectors_at_most(pull, lanes_all(TG_MOST_FLOCKING))));
}

/* In a throng there is no room to steer round those that go the same way, and trying only makes it
 * shake. It steers round others while it gains ground, or their stream would carry it off. */
static inline tg_lanes heed_in_throng(const company *around, const tg_meeting *met) {
    const tg_lanes gain = lanes_clamp(
        lanes_multiply(vectors_dot(around->own.velocity, around->own.heading), around->per_pace), 0,
        1);
    const tg_lanes cramping =
        lanes_select(mask_or(met->is_mate, met->goes_along), around->crowding,
                     lanes_multiply(around->crowding, lanes_linear(gain, -1, 1)));
    return lanes_linear(cramping, TG_CROWDED_CONCERN - 1, 1);
}

static inline void list_threats(const company *around, tg_threats *threats) {
    const tg_mask is_pursuer = lanes_above(around->intent.target, TG_NONE);
    threats->per_horizon = lanes_divide(lanes_all(1), around->intent.horizon);
    threats->count = 0;
    EACH_MEETING(around, met) {
        const tg_mask is_fixed = mask_unless(mask_or(met->is_firm, is_pursuer), met->other_moves);
        const tg_lanes concern =
            lanes_where(mask_and(around->own.moves, lanes_below(met->gap, TG_NO_GAP)),
                        lanes_select(is_fixed, met->concern,
                                     lanes_multiply(met->concern, heed_in_throng(around, met))));
        /* No swerve costs so little that these could cause one. */
        const tg_mask matters = lanes_above(concern, tg_fan[0].cost * TG_SWERVE_COST);
        if (mask_bits(matters) == 0) {
            continue;
        }
        const tg_lanes distance = lanes_add(met->gap, met->contact);
        const tg_lanes kept = lanes_min(lanes_scale(met->contact, TG_PASSING_ROOM), distance);
        threats->threats[threats->count++] = (tg_threat){
            vectors_scale(met->normal, distance), met->velocity,
            lanes_subtract(lanes_multiply(distance, distance), lanes_multiply(kept, kept)),
            lanes_divide(around->per_pace, lanes_scale(met->contact, TG_HARD_IMPACT)),
            lanes_where(matters, concern)};
    }
}

/* The share of its pace that an agent keeps: it gives up the speed that would close the gap to
 * anyone in its path within the near horizon. The blocker is whoever costs it most. */
static inline tg_lanes ease(const company *around, tg_vectors direction, tg_lanes *blocker) {
    const tg_vectors right = vectors_right_of(direction);
    const tg_lanes spare =
        lanes_select(around->own.has_slot, lanes_all(0), lanes_all(TG_EASING_GAP));
    tg_lanes given_up = lanes_all(0);
    tg_lanes pressure = lanes_all(0);
    tg_lanes worst = lanes_all(0.02F);
    EACH_MEETING(around, met) {
        const tg_lanes gap =
            lanes_at_least(lanes_subtract(met->gap, lanes_multiply(met->contact, spare)), 0);
        const tg_lanes allowed =
            lanes_add(lanes_scale(gap, 1 / around->def->near_horizon),
                      lanes_at_least(vectors_dot(met->velocity, met->normal), 0));
        const tg_lanes aside = lanes_multiply(lanes_magnitude(vectors_dot(met->normal, right)),
                                              lanes_add(met->gap, met->contact));
        const tg_lanes excess =
            lanes_where(lanes_less(aside, met->contact),
                        lanes_subtract(vectors_dot(direction, met->normal),
                                       lanes_multiply(allowed, around->per_pace)));
        *blocker = lanes_select(lanes_less(worst, excess), met->other, *blocker);
        worst = lanes_max(worst, excess);
        const tg_lanes yielding =
            lanes_select(met->is_firm, lanes_all(1), lanes_at_most(lanes_scale(met->share, 2), 1));
        given_up = lanes_max(given_up, lanes_multiply(excess, yielding));
        const tg_lanes overlap = lanes_at_least(
            lanes_subtract(lanes_all(TG_PRESSURE_FROM), lanes_divide(met->gap, met->contact)), 0);
        pressure = lanes_max(pressure, lanes_multiply(lanes_multiply(overlap, yielding),
                                                      vectors_dot(direction, met->normal)));
    }
    return lanes_multiply(
        lanes_at_least(lanes_linear(given_up, -1, 1), TG_LEAST_PACE),
        lanes_at_least(lanes_linear(pressure, -TG_PRESSURE_EASING, 1), TG_LEAST_PRESSURE));
}

/* Whether a mate at rest is close in front. It is the blocker, unless there is another. A pursuer
 * that is circling a ring of mates meets them from further off. */
static inline tg_mask meets_mate_at_rest(const company *around, tg_lanes *blocker) {
    const tg_mask is_circling = lanes_above(around->intent.target, TG_NONE);
    tg_mask meets = mask_all(false);
    EACH_MEETING(around, met) {
        const tg_mask is_ahead =
            mask_and(mask_unless(met->is_mate, met->other_moves),
                     lanes_above(vectors_dot(around->own.heading, met->normal), 0.3F));
        const tg_mask is_close =
            mask_and(is_ahead, lanes_less(met->gap, lanes_scale(met->contact, 0.5F)));
        *blocker =
            lanes_select(mask_and(is_close, lanes_are(*blocker, TG_NONE)), met->other, *blocker);
        meets = mask_or(
            meets,
            mask_or(is_close, mask_and(is_ahead, mask_and(is_circling,
                                                          lanes_below(met->gap, TG_QUIET_GAP)))));
    }
    return meets;
}

static inline tg_vectors take_up(const company *around, tg_vectors wanted) {
    const tg_intents *intent = &around->intent;
    const tg_lanes calm = lanes_at_most(lanes_scale(intent->seconds, 1 / TG_TURN_TIME), 1);
    const tg_mask is_smoothed = mask_unless(around->own.moves, around->own.has_slot);
    const tg_lanes share = lanes_mix(
        lanes_all(1), calm,
        lanes_where(is_smoothed,
                    lanes_at_most(lanes_scale(around->close_count, 1 / TG_CALM_COUNT), 1)));
    const tg_vectors change = vectors_scale(vectors_subtract(wanted, around->own.velocity), share);
    return vectors_add(around->own.velocity, vectors_at_most(change, intent->speed_change));
}

static inline tg_lanes findings_of(const company *around, tg_mask meets_mate) {
    tg_lanes sum = lanes_where(around->is_inside_friend, lanes_all(TG_IS_INSIDE_FRIEND));
    sum = lanes_add(sum, lanes_where(meets_mate, lanes_all(TG_MEETS_MATE_AT_REST)));
    sum = lanes_add(sum, lanes_where(around->is_troubled, lanes_all(TG_IS_TROUBLED)));

    return lanes_add(sum, lanes_where(around->is_exposed, lanes_all(TG_IS_EXPOSED)));
}

/* Returns the first move. */
static inline tg_vectors look_ahead(const company *around, tg_encounters *encounters) {
    const tg_intents *intent = &around->intent;
    tg_lanes blocker = lanes_all(TG_NONE);
    tg_lanes side = lanes_all(0);
    tg_vectors wanted = vectors_all(0);
    if (mask_bits(around->own.moves) != 0) {
        tg_vectors direction = flock(around);
        tg_threats threats;
        list_threats(around, &threats);
        side = tg_swerve(intent, &threats, vectors_normalise(around->own.velocity), &direction);
        wanted = vectors_scale(direction,
                               lanes_multiply(intent->pace, ease(around, direction, &blocker)));
        blocker = lanes_select(lanes_above(intent->pace, 0), blocker, lanes_all(TG_NONE));
    }
    const tg_mask meets_mate = meets_mate_at_rest(around, &blocker);
    const tg_vectors move = vectors_without_dust(vectors_at_most(
        vectors_scale(take_up(around, wanted), intent->seconds), intent->longest_move));
    const tg_lanes faded = lanes_multiply(intent->side, lanes_linear(intent->seconds, -1, 1));
    side = lanes_select(lanes_are(side, 0),
                        lanes_where(lanes_above(lanes_magnitude(faded), 0.01F), faded), side);
    tg_store_run(encounters, sizeof *encounters, 0, (tg_lanes[4]){move.x, move.y, side, blocker});
    tg_store_run(encounters, sizeof *encounters, 4,
                 (tg_lanes[4]){around->close_count, findings_of(around, meets_mate), lanes_all(0),
                               veer_of(around)});
    return move;
}

/* Moving friends keep a little personal space. It is regained gently, and an overlap less so. */
static inline tg_lanes room_for(const company *around, const tg_meeting *met) {
    const tg_mask both_move = mask_and(around->own.moves, met->other_moves);
    const tg_mask any_moves = mask_or(around->own.moves, met->other_moves);
    const tg_lanes space =
        lanes_where(mask_unless(both_move, mask_or(met->is_firm, met->either_has_slot)),
                    lanes_scale(met->contact, TG_PERSONAL_SPACE * around->def->separation));
    const tg_lanes gap = lanes_select(
        any_moves, met->gap, lanes_add(met->gap, lanes_scale(met->contact, TG_RESTING_OVERLAP)));
    const tg_lanes overlap = lanes_at_most(gap, 0);
    const tg_lanes beyond = lanes_subtract(lanes_at_least(gap, 0), space);
    const tg_lanes seconds = around->intent.seconds;
    return lanes_add(
        lanes_add(lanes_at_least(beyond, 0),
                  lanes_multiply(overlap, lanes_scale(seconds, TG_PARTING_RATE))),
        lanes_multiply(lanes_at_most(beyond, 0), lanes_scale(seconds, TG_SPACING_RATE)));
}

/* The agent's part of the room to the worst overlap. Both of a pair work out the same split, from
 * their last velocities, so their parts add up to the whole whatever either does next. */
static inline tg_lanes safe_approach(const company *around, const tg_meeting *met) {
    const tg_lanes room =
        lanes_at_least(lanes_add(met->gap, lanes_scale(met->contact, TG_WORST_OVERLAP)), 0);
    const tg_vectors own = vectors_select(around->own.moves, around->own.velocity, vectors_all(0));
    const tg_lanes drift = lanes_multiply(vectors_dot(vectors_add(own, met->velocity), met->normal),
                                          around->intent.seconds);
    return lanes_min(lanes_at_least(lanes_scale(lanes_add(room, drift), 0.5F), 0), room);
}

/* Following one that retreats is a gamble, so it is done only while there is room to spare. */
static inline tg_lanes prudent_approach(const company *around, const tg_meeting *met,
                                        tg_lanes hard_room) {
    const tg_lanes retreat =
        lanes_multiply(vectors_dot(met->velocity, met->normal), around->intent.seconds);
    return lanes_add(
        lanes_scale(hard_room, TG_OWN_ROOM),
        lanes_min(lanes_at_least(retreat, 0), lanes_scale(hard_room, TG_TRUST_IN_RETREAT)));
}

/* Returns whether any agent may touch this neighbour. */
static inline bool write_contacts(const company *around, const tg_meeting *met, int32_t lane,
                                  tg_contacts *contacts) {
    const tg_lanes room = room_for(around, met);
    const tg_lanes depth =
        lanes_select(met->is_firm, lanes_all(TG_RESTING_OVERLAP), lanes_all(TG_DEEPEST_OVERLAP));
    const tg_lanes hard_room =
        lanes_at_least(lanes_add(met->gap, lanes_multiply(met->contact, depth)), 0);
    const tg_mask one_moves = mask_unless(mask_or(around->own.moves, met->other_moves),
                                          mask_and(around->own.moves, met->other_moves));
    tg_store_column(&contacts->normal, lane, met->normal);
    lanes_store(contacts->room + lane, room);
    lanes_store(contacts->hard_room + lane, hard_room);
    lanes_store(contacts->most_approach + lane,
                lanes_min(safe_approach(around, met), prudent_approach(around, met, hard_room)));
    lanes_store(contacts->share + lane,
                lanes_select(met->is_firm, lanes_linear(met->share, -1, -1), met->share));
    lanes_store(contacts->glance + lane,
                lanes_select(met->is_oncoming, lanes_all(TG_GLANCE),
                             lanes_where(mask_or(one_moves, lanes_are(hard_room, 0)),
                                         lanes_all(TG_STANDING_GLANCE))));
    return mask_bits(lanes_less(room, lanes_add(around->intent.longest_move, met->stride))) != 0;
}

/* Returns the first moves of a vector of watchers, after some of them have been handled. */
static tg_vectors handle(const throng_crowd *crowd, int32_t first, uint64_t lanes) {
    while (lanes != 0) {
        tg_handle(crowd, first + tg_take_bit(&lanes));
    }
    tg_lanes quads[4];
    tg_load_run(&crowd->step.encounters.items[first], sizeof(tg_encounters), 0, quads);
    return (tg_vectors){quads[0], quads[1]};
}

static inline void write_limits(const tg_intents *intent, int32_t lane, tg_batch *batch) {
    tg_store_column(&batch->least_move, lane, intent->least_move);
    tg_store_column(&batch->most_move, lane, intent->most_move);
    tg_store_column(&batch->corner_normal, lane, intent->corner_normal);
    lanes_store(batch->corner_room + lane, intent->corner_room);
    lanes_store(batch->longest_move + lane, intent->longest_move);
}

/* Fills in the batch, given where its contacts are to go. */
static void avoid_in_batch(throng_crowd *crowd, int32_t first, tg_batch *batch) {
    tg_contacts *contacts = &crowd->step.contacts.items[batch->first_contacts];
    tg_prefetch(contacts, TG_MOST_NEIGHBOURS * sizeof *contacts);
    tg_neighbours neighbours;
    TG_KERNEL(tg_find_neighbours)(crowd, first, &neighbours);
    uint64_t needed = 0;
    for (int32_t lane = 0; lane < TG_BATCH; lane += TG_LANES) {
        company around;
        gather(crowd, &neighbours, first, lane, &around);
        tg_vectors move = look_ahead(&around, &crowd->step.encounters.items[first + lane]);
        if (mask_bits(around.own.needs_handling) != 0) {
            move = handle(crowd, first + lane, mask_bits(around.own.needs_handling));
        }
        tg_store_column(&batch->move, lane, move);
        write_limits(&around.intent, lane, batch);
        for (int32_t row = 0; row < around.count; row++) {
            needed |= (uint64_t)write_contacts(&around, &around.meetings[row], lane, &contacts[row])
                      << row;
        }
    }
    int32_t count = 0;
    for (; needed != 0; count++) {
        const int32_t row = tg_take_bit(&needed);
        if (row != count) {
            contacts[count] = contacts[row];
        }
        memcpy(contacts[count].others, neighbours.agents[row], sizeof contacts->others);
    }
    batch->contacts_count = count;
}

void TG_KERNEL(tg_avoid)(throng_crowd *crowd, int32_t first) {
    const int32_t end = tg_watchers_end(&crowd->step, first);
    int32_t next = first / TG_BATCH * TG_MOST_NEIGHBOURS;
    const int32_t ahead = tg_min(first + TG_AGENTS_PER_TASK, crowd->agents.count);
    tg_prefetch(&crowd->step.discs.items[first], (size_t)(ahead - first) * sizeof(tg_disc));
    for (; first < end; first += TG_BATCH) {
        tg_batch *batch = &crowd->step.batches.items[first / TG_BATCH];
        batch->first_contacts = next;
        avoid_in_batch(crowd, first, batch);
        next += batch->contacts_count;
        /* The passes skip a batch with no contacts, so both arrays get its move. */
        for (int32_t pass = 0; pass < (batch->contacts_count > 0 ? 1 : 2); pass++) {
            tg_publish_moves(batch, &crowd->step.watchers.items[first],
                             tg_min(end - first, TG_BATCH), crowd->step.moves[pass].items);
        }
    }
}

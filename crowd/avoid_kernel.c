/* Stage 4: each agent flocks with its mates, turns from those that it would hit, and eases off
 * behind those in front. It then lists the neighbours that it may still touch. */
#include "crowd/contacts.h"
#include "crowd/flocking.h"
#include "crowd/handling.h"

/* In a throng there is no room to steer round those that go the same way, and trying only makes it
 * shake. It steers round others while it keeps its pace, or their stream would carry it off. */
static inline tg_lanes heed_in_throng(const tg_company *around, const tg_meeting *met) {
    const tg_lanes headway =
        lanes_multiply(vectors_dot(around->own.velocity, around->own.heading), around->per_pace);
    const tg_lanes lag = lanes_select(mask_or(met->is_mate, met->goes_along), lanes_all(1),
                                      lanes_clamp(lanes_linear(headway, -3, 3), 0, 1));
    return lanes_linear(lanes_multiply(around->crowding, lag), TG_CROWDED_CONCERN - 1, 1);
}

static inline void list_threats(const tg_company *around, tg_threats *threats) {
    const tg_mask is_pursuer = lanes_above(around->intent.target, TG_NONE);
    threats->per_horizon = lanes_divide(lanes_all(1), around->intent.horizon);
    threats->count = 0;
    TG_EACH_MEETING(around, met) {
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
static inline tg_lanes ease(const tg_company *around, tg_vectors direction, tg_lanes *blocker) {
    const tg_vectors right = vectors_right_of(direction);
    tg_lanes given_up = lanes_where(
        around->drops_back, lanes_linear(around->crowding, -TG_DROPPING_BACK, TG_DROPPING_BACK));
    tg_lanes pressure = lanes_all(0);
    tg_lanes worst = lanes_all(0.02F);
    TG_EACH_MEETING(around, met) {
        const tg_lanes allowed =
            lanes_add(lanes_scale(lanes_at_least(met->gap, 0), 1 / around->def->near_horizon),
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
static inline tg_mask meets_mate_at_rest(const tg_company *around, tg_lanes *blocker) {
    const tg_mask is_circling = lanes_above(around->intent.target, TG_NONE);
    tg_mask meets = mask_all(false);
    TG_EACH_MEETING(around, met) {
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

/* One at rest walks on while a friend presses it from behind. If it only gave way by contact, a
 * row of them would be slow to push. */
static inline tg_vectors walk_on(const tg_company *around) {
    tg_mask is_pressed = mask_all(false);
    TG_EACH_MEETING(around, met) {
        const tg_mask overlaps =
            lanes_less(met->gap, lanes_scale(met->contact, -TG_RESTING_OVERLAP));
        const tg_mask follows =
            mask_and(lanes_below(vectors_dot(met->drift, met->normal), -TG_LEAST_SHOVE),
                     lanes_below(vectors_dot(around->own.velocity, met->normal), 0));
        is_pressed = mask_or(is_pressed, mask_unless(mask_and(overlaps, follows), met->is_firm));
    }
    return vectors_scale(around->own.velocity, lanes_where(is_pressed, lanes_all(TG_WALKING_ON)));
}

static inline tg_vectors take_up(const tg_company *around, tg_vectors wanted) {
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

static inline tg_lanes findings_of(const tg_company *around, tg_mask meets_mate) {
    tg_lanes sum = lanes_where(around->is_inside_friend, lanes_all(TG_IS_INSIDE_FRIEND));
    sum = lanes_add(sum, lanes_where(meets_mate, lanes_all(TG_MEETS_MATE_AT_REST)));
    sum = lanes_add(sum, lanes_where(around->is_troubled, lanes_all(TG_IS_TROUBLED)));
    sum = lanes_add(sum, lanes_where(around->meets_coaster, lanes_all(TG_MEETS_COASTER)));
    return lanes_add(sum, lanes_where(around->is_exposed, lanes_all(TG_IS_EXPOSED)));
}

/* Returns the first move. */
static inline tg_vectors look_ahead(const tg_company *around, tg_encounters *encounters) {
    const tg_intents *intent = &around->intent;
    tg_lanes blocker = lanes_all(TG_NONE);
    tg_lanes side = lanes_all(0);
    tg_vectors wanted = vectors_all(0);
    if (mask_bits(around->own.moves) != 0) {
        tg_vectors direction = tg_flock(around);
        tg_threats threats;
        list_threats(around, &threats);
        side = tg_swerve(intent, &threats, vectors_normalise(around->own.velocity), &direction);
        wanted = vectors_scale(direction,
                               lanes_multiply(intent->pace, ease(around, direction, &blocker)));
        wanted = vectors_select(tg_is_swept_along(around, direction), vectors_all(0), wanted);
        blocker = lanes_select(lanes_above(intent->pace, 0), blocker, lanes_all(TG_NONE));
    }
    if (!mask_is_full(around->own.moves)) {
        wanted = vectors_select(around->own.moves, wanted, walk_on(around));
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
                               tg_veer_of(around)});
    return move;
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

/* Fills in the batch, given where its contacts are to go. */
static void avoid_in_batch(throng_crowd *crowd, int32_t first, tg_batch *batch) {
    tg_contacts *contacts = &crowd->step.contacts.items[batch->first_contacts];
    tg_prefetch(contacts, TG_MOST_NEIGHBOURS * sizeof *contacts);
    tg_neighbours neighbours;
    TG_KERNEL(tg_find_neighbours)(crowd, first, &neighbours);
    uint64_t needed = 0;
    for (int32_t lane = 0; lane < TG_BATCH; lane += TG_LANES) {
        tg_company around;
        tg_gather(crowd, &neighbours, first, lane, &around);
        tg_vectors move = look_ahead(&around, &crowd->step.encounters.items[first + lane]);
        if (mask_bits(around.own.needs_handling) != 0) {
            move = handle(crowd, first + lane, mask_bits(around.own.needs_handling));
        }
        tg_store_column(&batch->move, lane, move);
        tg_write_limits(&around.intent, lane, batch);
        for (int32_t row = 0; row < around.count; row++) {
            needed |=
                (uint64_t)tg_write_contacts(&around, &around.meetings[row], lane, &contacts[row])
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

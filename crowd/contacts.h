/* Lists, for the passes over contacts, how far each unit may move towards each neighbour. For
 * kernels. */
#ifndef TG_CONTACTS_H
#define TG_CONTACTS_H

#include "crowd/company.h"

/* Moving friends keep a little personal space. It is regained gently, and an overlap less so. */
static inline tg_lanes tg_room_for(const tg_company *around, const tg_meeting *met) {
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
static inline tg_lanes tg_safe_approach(const tg_company *around, const tg_meeting *met) {
    const tg_lanes room =
        lanes_at_least(lanes_add(met->gap, lanes_scale(met->contact, TG_WORST_OVERLAP)), 0);
    const tg_lanes drift =
        lanes_multiply(vectors_dot(vectors_add(around->own.velocity, met->drift), met->normal),
                       around->intent.seconds);
    return lanes_min(lanes_at_least(lanes_scale(lanes_add(room, drift), 0.5F), 0), room);
}

/* Following one that retreats is a gamble, so it is done only while there is room to spare. */
static inline tg_lanes tg_prudent_approach(const tg_company *around, const tg_meeting *met,
                                           tg_lanes hard_room) {
    const tg_lanes retreat =
        lanes_multiply(vectors_dot(met->drift, met->normal), around->intent.seconds);
    return lanes_add(
        lanes_scale(hard_room, TG_OWN_ROOM),
        lanes_min(lanes_at_least(retreat, 0), lanes_scale(hard_room, TG_TRUST_IN_RETREAT)));
}

/* Returns whether any agent may touch this neighbour. */
static inline bool tg_write_contacts(const tg_company *around, const tg_meeting *met, int32_t lane,
                                     tg_contacts *contacts) {
    const tg_lanes room = tg_room_for(around, met);
    const tg_lanes depth =
        lanes_select(met->is_firm, lanes_all(TG_RESTING_OVERLAP), lanes_all(TG_DEEPEST_OVERLAP));
    const tg_lanes hard_room =
        lanes_at_least(lanes_add(met->gap, lanes_multiply(met->contact, depth)), 0);
    const tg_mask one_moves = mask_unless(mask_or(around->own.moves, met->other_moves),
                                          mask_and(around->own.moves, met->other_moves));
    tg_store_column(&contacts->normal, lane, met->normal);
    lanes_store(contacts->room + lane, room);
    lanes_store(contacts->hard_room + lane, hard_room);
    lanes_store(
        contacts->most_approach + lane,
        lanes_min(tg_safe_approach(around, met), tg_prudent_approach(around, met, hard_room)));
    lanes_store(contacts->share + lane,
                lanes_select(met->is_firm, lanes_linear(met->share, -1, -1), met->share));
    lanes_store(contacts->glance + lane,
                lanes_select(met->is_oncoming, lanes_all(TG_GLANCE),
                             lanes_where(mask_or(one_moves, lanes_are(hard_room, 0)),
                                         lanes_all(TG_STANDING_GLANCE))));
    return mask_bits(lanes_less(room, lanes_add(around->intent.longest_move, met->stride))) != 0;
}

static inline void tg_write_limits(const tg_intents *intent, int32_t lane, tg_batch *batch) {
    tg_store_column(&batch->least_move, lane, intent->least_move);
    tg_store_column(&batch->most_move, lane, intent->most_move);
    tg_store_column(&batch->corner_normal, lane, intent->corner_normal);
    lanes_store(batch->corner_room + lane, intent->corner_room);
    lanes_store(batch->longest_move + lane, intent->longest_move);
}

#endif

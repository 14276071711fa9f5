/* Soldiers gather at their base's rally point, and leave it in companies. */
#include "examples/skirmish/rules.h"

enum {
    COMPANIES_PER_BASE = 8
};

/* To the ford, unless it is behind them, and on to the enemy's gate without a stop. */
static void march(skirmish *game, const skirmish_unit *leader, const throng_unit *handles,
                  int32_t count) {
    throng_order_def order = throng_order_default_def();
    order.keeps_pace = true;
    if (!leader->is_across) {
        order.goal = throng_goal_point(skirmish_ford(game, leader->ford));
        skirmish_require(throng_crowd_move(game->world.crowd, handles, count, &order));
        order.is_queued = true;
    }
    order.goal = throng_goal_point(game->state->bases[leader->objective].rally_point);
    skirmish_require(throng_crowd_move(game->world.crowd, handles, count, &order));
}

/* Flyers need no ford and no gate. They slip round the flank, and then go to and fro between
 * the enemy's mine and hall. */
static void raid(skirmish *game, const skirmish_unit *flyer) {
    const skirmish_base *prey = &game->state->bases[flyer->objective];
    throng_order_def legs[2] = {throng_order_default_def(), throng_order_default_def()};
    legs[0].goal = throng_goal_point(centre_of(prey->mine));
    legs[1].goal = throng_goal_point(centre_of(prey->hall));
    if (!flyer->is_across) {
        skirmish_send(game, flyer, throng_goal_point(skirmish_flank(game, flyer->objective)));
        legs[0].is_queued = true;
    }
    skirmish_require(throng_crowd_patrol(game->world.crowd, &flyer->handle, 1, legs, 2));
}

/* Gives a soldier the orders for its task. */
void skirmish_resume(skirmish *game, skirmish_unit *soldier) {
    if (soldier->task != SKIRMISH_ATTACKING) {
        const throng_vec2 rally_point = game->state->bases[soldier->base].rally_point;
        skirmish_send(game, soldier, throng_goal_point(rally_point));
    } else if (soldier->kind == SKIRMISH_FLYER) {
        raid(game, soldier);
    } else {
        march(game, soldier, &soldier->handle, 1);
    }
}

void skirmish_soldier_arrives(skirmish *game, skirmish_unit *soldier) {
    if (soldier->task == SKIRMISH_RALLYING && !soldier->is_fighting) {
        soldier->task = SKIRMISH_WAITING;
        game->state->score.recruits_rallied++;
    }
}

/* Whether there are enough who wait. They are left in the batch. Each search starts further along
 * the records, so that nobody is always passed over. */
static bool gather_company(skirmish *game, int32_t base) {
    skirmish_batch *company = &game->batch;
    skirmish_unit *units = units_of_base(game->state, base);
    const int32_t count = units_per_base(game->state);
    const int32_t size = count / COMPANIES_PER_BASE;
    const int32_t first = game->state->bases[base].companies_sent % COMPANIES_PER_BASE * size;
    company->count = 0;
    for (int32_t index = 0; index < count && company->count < size; index++) {
        skirmish_unit *soldier = &units[(first + index) % count];
        if (soldier->task == SKIRMISH_WAITING && !soldier->is_fighting) {
            skirmish_add_to_batch(company, soldier);
        }
    }
    return company->count == size;
}

/* Companies take the valley's two fords by turns. Every third goes on to the next valley's base. */
void skirmish_send_company(skirmish *game, int32_t base) {
    if (!gather_company(game, base)) {
        return;
    }
    skirmish_batch *company = &game->batch;
    const int32_t number = game->state->bases[base].companies_sent++;
    const int32_t opposite = base ^ 1;
    const int32_t next = opposite + SKIRMISH_PLAYERS;
    const skirmish_unit *leader = NULL;
    int32_t on_foot = 0;
    for (int32_t index = 0; index < company->count; index++) {
        skirmish_unit *soldier = company->units[index];
        soldier->task = SKIRMISH_ATTACKING;
        soldier->ford = base - skirmish_player(base) + number % 2;
        soldier->objective = number % 3 == 2 && next < game->state->base_count ? next : opposite;
        if (soldier->kind == SKIRMISH_FLYER) {
            raid(game, soldier);
        } else {
            leader = soldier;
            company->handles[on_foot++] = soldier->handle;
        }
    }
    if (leader != NULL) {
        march(game, leader, company->handles, on_foot);
    }
}

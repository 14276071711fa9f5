/* Stage 1, orders: keeping orders, their squads and their members. An order and a squad last for
 * exactly as long as they have members. */
#ifndef TG_SQUADS_H
#define TG_SQUADS_H

#include "crowd/crowd.h"

/* squads.c */

/* After this, a new order with so many cells and squads can be made without fail. */
throng_status tg_orders_reserve(throng_crowd *crowd, int32_t cell_count, int32_t squad_count);
/* These three return an index. What they make must be given a member before the call ends. */
int32_t tg_order_make(throng_crowd *crowd, const tg_brief *brief);
int32_t tg_squad_make(throng_crowd *crowd, int32_t order, int32_t network, bool is_group);
/* One that suits an agent, which it makes only if the order has none. */
int32_t tg_squad_provide(throng_crowd *crowd, int32_t order, const tg_agent *agent, bool is_group);

/* For an agent that has no order. */
void tg_squad_join(throng_crowd *crowd, int32_t squad, tg_agent *agent);
/* For one whose network or collision has changed. It keeps any order. There must be room for a
 * squad. */
void tg_squad_reseat(throng_crowd *crowd, tg_agent *agent);
/* Takes an agent out of its order or its hold, if it has either, and leaves it idle. */
void tg_agent_dismiss(throng_crowd *crowd, tg_agent *agent);
/* The same, for one that is about to join a squad. Its mode is left for that to change. */
void tg_agent_leave_order(throng_crowd *crowd, tg_agent *agent);

/* order_table.c */

bool tg_brief_matches(const tg_brief *brief, const tg_command *command, const tg_cells *cells);
/* The order may be TG_NONE, or vacant. */
bool tg_is_order_for(const throng_crowd *crowd, int32_t order, const tg_brief *brief);
/* An order that any unit may join, or TG_NONE. Private ones are not in the table. */
int32_t tg_order_find(const throng_crowd *crowd, const tg_brief *brief);
/* Makes the table large enough for one more order, listing all there are if it grows. */
throng_status tg_order_table_reserve(throng_crowd *crowd);
void tg_order_table_add(throng_crowd *crowd, int32_t order);
void tg_order_table_remove(throng_crowd *crowd, int32_t order);

/* clusters.c: sets the cluster of each of the crowd's `recruits` to a number from 1, or to 0 for a
 * straggler. */
throng_status tg_find_clusters(throng_crowd *crowd);

/* recruits.c */

/* Lists units that have been checked in the crowd's `recruits`, once each. */
throng_status tg_list_recruits(throng_crowd *crowd, const throng_unit *units, int32_t count);
/* Gives the recruits an order that has been checked, and leaves their queues alone. It uses up the
 * list. */
throng_status tg_give_order(throng_crowd *crowd, tg_brief *brief);

#endif

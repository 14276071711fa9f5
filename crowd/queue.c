#include "crowd/queue.h"

#include "crowd/squads.h"

static void let_go(throng_crowd *crowd, uint32_t index) {
    tg_brief *brief = &crowd->briefs.items[index];
    if (--brief->holder_count == 0) {
        tg_release(crowd->allocator, brief->cells.items);
        *brief = (tg_brief){0};
        tg_slots_give_back(&crowd->brief_slots, index);
    }
}

void tg_queue_append(throng_crowd *crowd, tg_agent *agent, uint32_t brief) {
    TG_APPEND(tg_queue_of(crowd, agent), brief);
    crowd->briefs.items[brief].holder_count++;
    agent->has_queue = true;
}

void tg_queue_move_on(throng_crowd *crowd, tg_agent *agent) {
    tg_keys *queue = tg_queue_of(crowd, agent);
    const uint32_t begun = queue->items[0];
    memmove(queue->items, queue->items + 1, (size_t)--queue->count * sizeof begun);
    agent->has_queue = queue->count > 0;
    if (crowd->briefs.items[begun].is_patrol) {
        tg_queue_append(crowd, agent, begun);
    }
    let_go(crowd, begun);
}

void tg_queue_clear(throng_crowd *crowd, tg_agent *agent) {
    tg_keys *queue = tg_queue_of(crowd, agent);
    while (queue->count > 0) {
        let_go(crowd, queue->items[--queue->count]);
    }
    agent->has_queue = false;
}

void tg_agent_release(throng_crowd *crowd, tg_agent *agent) {
    tg_queue_clear(crowd, agent);
    tg_agent_dismiss(crowd, agent);
}

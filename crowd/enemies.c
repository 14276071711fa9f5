/* Each unit's nearest enemy. A large batch builds a tree of boxes over the units that are sought,
 * so that a search takes little longer for an enemy that is far off. */
#include "crowd/nearest.h"

#include "base/sort.h"

enum {
    UNITS_PER_TASK = 64,
    /* A tree costs about as much to build, for this many agents, as a search does without one. */
    AGENTS_PER_SEARCH = 128,
    LEAF_SIZE = 12,
    DEEPEST_TREE = 48 /* a level for each bit of a place, and of a count */
};

typedef struct candidate {
    throng_vec2 position;
    float radius;
    uint32_t team;  /* as a bit */
    uint32_t place; /* along a Z curve */
    int32_t agent;
} candidate;

/* A run of candidates, and its bounds. */
typedef struct node {
    tg_box centres;
    float radius;
    uint32_t teams;
    int32_t first, end;
    int32_t left; /* the first of its two halves, or 0 for a leaf */
} node;

typedef struct tree {
    uint64_t *keys;
    candidate *candidates; /* in the order of their places */
    int32_t count;
    TG_ARRAY(node) nodes; /* each before its halves */
} tree;

typedef struct survey {
    const throng_crowd *crowd;
    const throng_unit_filter *filter;
    const throng_unit *units;
    int32_t count;
    throng_neighbour *enemies;
    tree sought;
} survey;

/* Puts a 0 before each of 16 bits. */
static uint32_t spread_bits(uint32_t bits) {
    bits = (bits | bits << 8) & 0x00FF00FFU;
    bits = (bits | bits << 4) & 0x0F0F0F0FU;
    bits = (bits | bits << 2) & 0x33333333U;
    return (bits | bits << 1) & 0x55555555U;
}

/* Its place, in 24 bits; then the agent. */
static uint64_t key_of(const tg_agent *agent, int32_t index) {
    const throng_cell cell = tg_cell_of(tg_scale(agent->position, 0.5F));
    const uint32_t place = spread_bits((uint32_t)cell.y) << 1 | spread_bits((uint32_t)cell.x);
    return (uint64_t)place << 32 | (uint32_t)index;
}

static throng_status list_candidates(survey *job) {
    const throng_crowd *crowd = job->crowd;
    tree *sought = &job->sought;
    sought->keys = tg_allocate(crowd->allocator, 2 * (size_t)crowd->agents.count, sizeof(uint64_t));
    sought->candidates =
        tg_allocate(crowd->allocator, (size_t)crowd->agents.count, sizeof(candidate));
    if (sought->keys == NULL || sought->candidates == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        const tg_agent *agent = &crowd->agents.items[index];
        if (tg_is_sought(crowd, agent, job->filter->teams, job->filter->layers)) {
            sought->keys[sought->count++] = key_of(agent, index);
        }
    }
    const uint64_t *sorted = tg_sort_by_rank(sought->keys, sought->count);
    for (int32_t rank = 0; rank < sought->count; rank++) {
        const int32_t index = (int32_t)(uint32_t)sorted[rank];
        const tg_agent *agent = &crowd->agents.items[index];
        sought->candidates[rank] =
            (candidate){agent->position, agent->radius, 1U << tg_team_of(crowd, agent),
                        (uint32_t)(sorted[rank] >> 32), index};
    }
    return THRONG_OK;
}

/* Where the highest bit that differs in a run turns to 1, so that the halves do not overlap. */
static int32_t find_divide(const candidate *candidates, int32_t first, int32_t end) {
    const uint32_t differing = candidates[first].place ^ candidates[end - 1].place;
    if (differing == 0) {
        return first + (end - first) / 2;
    }
    while (first < end) {
        const int32_t middle = first + (end - first) / 2;
        if (tg_has_bit(candidates[middle].place, tg_highest_bit(differing))) {
            end = middle;
        } else {
            first = middle + 1;
        }
    }
    return first;
}

static throng_status divide(tree *sought, const throng_allocator *allocator) {
    TG_TRY(TG_RESERVE(allocator, &sought->nodes, 4 * sought->count / LEAF_SIZE));
    TG_TRY(TG_PUSH(allocator, &sought->nodes, (node){.end = sought->count}));
    for (int32_t index = 0; index < sought->nodes.count; index++) {
        TG_TRY(TG_RESERVE_MORE(allocator, &sought->nodes, 2));
        node *whole = &sought->nodes.items[index];
        if (whole->end - whole->first > LEAF_SIZE) {
            const int32_t middle = find_divide(sought->candidates, whole->first, whole->end);
            whole->left = sought->nodes.count;
            TG_APPEND(&sought->nodes, ((node){.first = whole->first, .end = middle}));
            TG_APPEND(&sought->nodes, ((node){.first = middle, .end = whole->end}));
        }
    }
    return THRONG_OK;
}

static void take_in(node *bounds, tg_box centres, float radius, uint32_t teams) {
    bounds->centres = bounds->teams != 0 ? tg_box_union(bounds->centres, centres) : centres;
    bounds->radius = tg_max_float(bounds->radius, radius);
    bounds->teams |= teams;
}

static void find_bounds(const tree *sought) {
    node *nodes = sought->nodes.items;
    for (int32_t index = sought->nodes.count - 1; index >= 0; index--) {
        node *whole = &nodes[index];
        for (int32_t half = whole->left; half > 0 && half < whole->left + 2; half++) {
            take_in(whole, nodes[half].centres, nodes[half].radius, nodes[half].teams);
        }
        for (int32_t rank = whole->first; whole->left == 0 && rank < whole->end; rank++) {
            const candidate *one = &sought->candidates[rank];
            take_in(whole, (tg_box){one->position, one->position}, one->radius, one->team);
        }
    }
}

static void search_leaf(const tree *sought, const node *leaf, tg_lookout *lookout) {
    for (int32_t rank = leaf->first; rank < leaf->end; rank++) {
        const candidate *one = &sought->candidates[rank];
        const float gap =
            tg_gap_to(lookout, tg_distance(one->position, lookout->centre), one->radius);
        if (((one->team & lookout->teams) != 0) & (gap <= lookout->range)) {
            tg_lookout_offer(lookout, &lookout->crowd->agents.items[one->agent], gap);
        }
    }
}

/* A node that is yet to be searched. */
typedef struct lead {
    int32_t node;
    float least_gap; /* INFINITY if it holds no enemy */
} lead;

static inline lead lead_to(const tree *sought, int32_t index, const tg_lookout *lookout) {
    const node *bounds = &sought->nodes.items[index];
    const float distance = tg_box_distance(bounds->centres, lookout->centre);
    return (lead){index, (bounds->teams & lookout->teams) != 0
                             ? tg_gap_to(lookout, distance, bounds->radius)
                             : INFINITY};
}

/* The nearer of two nodes goes first, so that the range soon shrinks. */
static void search_tree(const tree *sought, tg_lookout *lookout) {
    lead leads[DEEPEST_TREE] = {lead_to(sought, 0, lookout)};
    for (int32_t count = 1; count > 0;) {
        const lead next = leads[--count];
        if (next.least_gap > lookout->range || next.least_gap == INFINITY) {
            continue;
        }
        const node *whole = &sought->nodes.items[next.node];
        if (whole->left == 0) {
            search_leaf(sought, whole, lookout);
            continue;
        }
        const lead left = lead_to(sought, whole->left, lookout);
        const lead right = lead_to(sought, whole->left + 1, lookout);
        const bool is_left_nearer = left.least_gap < right.least_gap;
        leads[count + is_left_nearer] = left;
        leads[count + !is_left_nearer] = right;
        count += 2;
    }
}

static tg_lookout begin_lookout(const survey *job, int32_t asker) {
    const throng_crowd *crowd = job->crowd;
    const tg_agent *agent = tg_agent_of(crowd, (int32_t)job->units[asker].index);
    job->enemies[asker] = (throng_neighbour){.gap = INFINITY};
    return (tg_lookout){.crowd = crowd,
                        .filter = job->filter,
                        .asker = asker,
                        .teams = job->filter->teams & ~(1U << tg_team_of(crowd, agent)),
                        .centre = agent->position,
                        .radius = agent->radius,
                        .range = job->filter->range / crowd->grid->frame.cell_size,
                        .nearest = &job->enemies[asker],
                        .capacity = 1};
}

static void run_task(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const survey *job = context;
    const int32_t end = tg_min((task + 1) * UNITS_PER_TASK, job->count);
    for (int32_t asker = task * UNITS_PER_TASK; asker < end; asker++) {
        tg_lookout lookout = begin_lookout(job, asker);
        search_tree(&job->sought, &lookout);
        tg_lookout_finish(&lookout);
    }
}

static throng_status survey_by_tree(survey *job) {
    TG_TRY(list_candidates(job));
    TG_TRY(divide(&job->sought, job->crowd->allocator));
    find_bounds(&job->sought);
    tg_parallel_runs(&job->crowd->grid->runtime, run_task, job,
                     (int32_t)tg_divide_up(job->count, UNITS_PER_TASK));
    return THRONG_OK;
}

/* False if some unit would have to look far. */
static bool survey_nearby(const survey *job) {
    for (int32_t asker = 0; asker < job->count; asker++) {
        tg_lookout lookout = begin_lookout(job, asker);
        if (!tg_look_nearby(&lookout)) {
            return false;
        }
        tg_lookout_finish(&lookout);
    }
    return true;
}

throng_status throng_crowd_find_enemies(const throng_crowd *crowd, const throng_unit *units,
                                        int32_t count, const throng_unit_filter *filter,
                                        throng_neighbour *enemies) {
    TG_TRY(tg_filter_is_valid(filter) && (count == 0 || enemies != NULL)
               ? tg_check_units(crowd, units, count)
               : THRONG_INVALID_ARGUMENT);
    survey job = {
        .crowd = crowd, .filter = filter, .units = units, .count = count, .enemies = enemies};
    if (count <= crowd->agents.count / AGENTS_PER_SEARCH && survey_nearby(&job)) {
        return THRONG_OK;
    }
    const throng_status status = survey_by_tree(&job);
    TG_RELEASE_ALL(crowd->allocator, job.sought.keys, job.sought.candidates,
                   job.sought.nodes.items);
    return status;
}

/* A seeded match: a world that takes random edits and orders, and can be built afresh
 * to compare. */
#ifndef TESTS_MATCH_H
#define TESTS_MATCH_H

#include "tests/reference.h"

enum {
    MATCH_WIDTH = 170,
    MATCH_HEIGHT = 120,
    MATCH_OBSTACLES = 10,
    MATCH_LINKS = 3,
    MATCH_ORDERS = 6,
    ORDER_UNITS = 5
};

typedef struct match_obstacle {
    throng_obstacle handle; /* generation 0 while there is none */
    throng_shape shape;
    throng_vec2 points[4];
} match_obstacle;

typedef struct match_link {
    throng_link handle;
    throng_link_def def;
} match_link;

typedef struct match_order {
    throng_field field;
    throng_field_def def;
    throng_vec2 units[ORDER_UNITS];
    throng_cell cells[3];
} match_order;

typedef struct match {
    world scene; /* its definition follows every edit */
    float heights[MATCH_WIDTH * MATCH_HEIGHT];
    match_obstacle obstacles[MATCH_OBSTACLES];
    match_link links[MATCH_LINKS];
    match_order orders[MATCH_ORDERS];
    bool uses_links;
} match;

/* The world is yet to be built, so that its runtime and cache can be set first. */
match *begin_match(int seed);
void end_match(match *game);

void edit_at_random(match *game);
/* Releases an order's field, if any, and requests a random new one. */
void order_at_random(match *game, match_order *order);
world rebuild_match(const match *game);

uint64_t mix_bytes(uint64_t hash, const void *bytes, size_t size);
/* Everything that a game could see of a field. */
uint64_t hash_field(const world *scene, throng_field field);

#endif

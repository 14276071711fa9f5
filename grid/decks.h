/* The floors that a game has laid on levels other than the ground, pending edits included. */
#ifndef TG_DECKS_H
#define TG_DECKS_H

#include "throng/edit.h"

#include "base/table.h"
#include "grid/frame.h"

#define TG_NO_FLOOR (-INFINITY)

/* A level takes each sector this near its floor, as the window could show that or its apron. */
#define TG_DECK_REACH 3

/* One level's part of one sector. Rows and columns count from 0, with no rim. */
typedef struct tg_deck {
    float heights[TG_SECTOR][TG_SECTOR];
    uint8_t paint[TG_SECTOR][TG_SECTOR];
    tg_address address;
    tg_chart chart;
    tg_chart *ground_chart; /* if it is the first deck of its stack */
} tg_deck;

typedef struct tg_decks {
    tg_levels levels;
    float climb, headroom;
    TG_ARRAY(tg_deck *) list; /* in the order of their sectors; it has room for all */
    tg_table
        numbers; /* by address: one more than an index in the list; for the ground, the first */
    struct tg_sheaf *sheaves; /* scratch for chart.c, by level */
    int32_t sheaf_count;
} tg_decks;

/* These two do nothing for a grid that has no room for decks. */
throng_status tg_decks_create(throng_grid *grid, const throng_grid_def *def);
void tg_decks_destroy(throng_grid *grid);

/* NULL if the level has not taken that sector. */
tg_deck *tg_find_deck(const tg_decks *decks, tg_address address);

/* Takes a sector, with no floor yet. */
throng_status tg_add_deck(throng_grid *grid, tg_address address);

/* Enters the next deck of the list in the levels. */
void tg_publish_deck(tg_decks *decks);

/* chart.c */

/* How many cells away a floor can change a chart's cell. */
#define TG_CHART_REACH 5

throng_status tg_reserve_sheaves(throng_grid *grid, int32_t level_count);

/* Draws the charts of the stack on one of the ground's sectors. */
void tg_chart_stack(throng_grid *grid, int32_t home);

/* places.c: the height of a place whose point is in the map's cells. */
float tg_height_on(const throng_grid *grid, int32_t level, throng_vec2 point);

#endif

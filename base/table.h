/* A hash table from keys to positive values. Its entries lie in an order that follows from the
 * calls made, whatever its capacity. All zeros is an empty table. */
#ifndef TG_TABLE_H
#define TG_TABLE_H

#include "base/memory.h"

typedef struct tg_entry {
    uint32_t key;
    int32_t value;
    int32_t next;  /* in this entry's bucket, or −1 */
    int32_t first; /* of the bucket that has this index; there is one for each unit of capacity */
} tg_entry;

typedef TG_ARRAY(tg_entry) tg_table;

throng_status tg_table_reserve_more(const throng_allocator *allocator, tg_table *table,
                                    int32_t extra);
/* Gives up room that the table has outlived, if a smaller block can be had. */
void tg_table_shrink(const throng_allocator *allocator, tg_table *table);
/* Leaves an empty table. */
void tg_table_free(const throng_allocator *allocator, tg_table *table);

/* 0 for a key that is absent. */
int32_t tg_table_get(const tg_table *table, uint32_t key);
/* A value of 0 removes the key, and moves the last entry into its place. A new key needs room. */
void tg_table_set(tg_table *table, uint32_t key, int32_t value);

/* The same, by a change to the value. Returns the new one. */
int32_t tg_table_add(tg_table *table, uint32_t key, int32_t change);

#endif

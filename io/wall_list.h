/* The values that are walls, from text such as "1,4..9,rock". */
#ifndef TG_WALL_LIST_H
#define TG_WALL_LIST_H

#include "io/readers.h"

enum {
    TG_MOST_WALL_VALUES = 256
};

typedef struct tg_wall_list {
    tg_interval ranges[TG_MOST_WALL_VALUES];
    const char *words[TG_MOST_WALL_VALUES]; /* in lower case, within `text` */
    int32_t range_count, word_count;
    char text[2048];
} tg_wall_list;

/* The list is empty unless the definition has one. */
throng_status tg_parse_wall_list(const tg_reading *reading, tg_wall_list *list);
bool tg_lists_number(const tg_wall_list *list, float number);
bool tg_lists_word(const tg_wall_list *list, const char *word);

#endif

#include "io/wall_list.h"

#include "io/ascii.h"
#include "io/text.h"

#include <string.h>

/* "4", "4..9" or "4-9"; "4.." and "..9" have an open end. */
static bool parse_range(char *item, tg_interval *range) {
    double low = -INFINITY;
    double high = INFINITY;
    if (tg_parse_number(item, &low)) {
        *range = (tg_interval){tg_narrow(low), tg_narrow(low)};
        return true;
    }
    char *dots = strstr(item, "..");
    char *middle = dots != NULL ? dots : strchr(item + 1, '-');
    if (middle == NULL || strcmp(item, "..") == 0) {
        return false;
    }
    const char *second = middle + (dots != NULL ? 2 : 1);
    const char mark = *middle;
    *middle = '\0';
    low = -INFINITY;
    const bool is_range = (*item == '\0' || tg_parse_number(item, &low)) &&
                          (*second == '\0' || tg_parse_number(second, &high));
    *middle = mark;
    *range = is_range ? (tg_interval){tg_narrow(low), tg_narrow(high)} : tg_empty_interval();
    return is_range;
}

static bool add_item(tg_wall_list *list, char *item) {
    item += strspn(item, " ");
    for (size_t end = strlen(item); end > 0 && item[end - 1] == ' '; end--) {
        item[end - 1] = '\0';
    }
    if (*item == '\0' || list->range_count + list->word_count == TG_MOST_WALL_VALUES) {
        return false;
    }
    tg_interval *range = &list->ranges[list->range_count];
    if (parse_range(item, range)) {
        list->range_count++;
        return range->low <= range->high;
    }
    for (char *letter = item; *letter != '\0'; letter++) {
        *letter = (char)tg_lower_case(*letter);
    }
    list->words[list->word_count++] = item;
    return true;
}

throng_status tg_parse_wall_list(const tg_reading *reading, tg_wall_list *list) {
    const char *text = reading->def->wall_values;
    list->range_count = list->word_count = 0;
    if (text == NULL) {
        return THRONG_OK;
    }
    bool fine = snprintf(list->text, sizeof list->text, "%s", text) < (int)sizeof list->text;
    for (char *item = list->text; fine && item != NULL;) {
        char *comma = strchr(item, ',');
        if (comma != NULL) {
            *comma++ = '\0';
        }
        fine = add_item(list, item);
        item = comma;
    }
    return fine ? THRONG_OK
                : TG_FAIL(
                      &reading->source, THRONG_INVALID_ARGUMENT,
                      "--walls needs up to %d values or rising ranges, as in 1,4..9, not '%.40s'",
                      TG_MOST_WALL_VALUES, text);
}

bool tg_lists_number(const tg_wall_list *list, float number) {
    for (int32_t index = 0; index < list->range_count; index++) {
        if (number >= list->ranges[index].low && number <= list->ranges[index].high) {
            return true;
        }
    }
    return false;
}

bool tg_lists_word(const tg_wall_list *list, const char *word) {
    for (int32_t index = 0; index < list->word_count; index++) {
        if (tg_word_is(word, list->words[index])) {
            return true;
        }
    }
    return false;
}

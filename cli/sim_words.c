/* The pieces of a script's lines. */
#include "cli/sim.h"

#include "base/memory.h"
#include "io/text.h"

#include <stdlib.h>
#include <string.h>

bool read_real(const char *word, const char *what, double low, double high, float *value) {
    double number = 0;
    if (!tg_parse_number(word, &number) || number < low || number > high) {
        return complain("%s must be a number from %g to %g, not '%s'", what, low, high, word);
    }
    *value = (float)number;
    return true;
}

bool read_whole(const char *word, const char *what, double low, double high, int32_t *value) {
    return (tg_parse_whole(word, value) && *value >= low && *value <= high) ||
           complain("%s must be a whole number from %.0f to %.0f, not '%s'", what, low, high, word);
}

bool read_place(const sim *run, char *const *words, throng_vec2 *place) {
    return read_real(words[0], "X", -1e9, 1e9, &place->x) &&
           read_real(words[1], "Y", -1e9, 1e9, &place->y) &&
           world_holds(run->scene, "the position", *place);
}

bool read_flag(const char *word, const char *what, bool *value) {
    int32_t number = 0;
    const bool fine = read_whole(word, what, 0, 1, &number);
    *value = number == 1;
    return fine;
}

bool read_level(const sim *run, const char *word, int32_t *level) {
    const int32_t count = throng_grid_describe(run->scene->grid).level_count;
    return (tg_parse_whole(word, level) && *level >= 0 && *level < count) ||
           (count == 1 ? complain("the map has only level 0, not '%s'", word)
                       : complain("the map has levels 0 to %d, not '%s'", (int)count - 1, word));
}

bool read_direction(const char *word, const char *what, throng_vec2 *direction) {
    char first[32] = {0};
    const size_t length = strcspn(word, ",");
    if (length >= sizeof first || word[length] != ',') {
        return complain("%s must be a direction such as 0,-1, not '%s'", what, word);
    }
    memcpy(first, word, length);
    return read_real(first, what, -1e9, 1e9, &direction->x) &&
           read_real(word + length + 1, what, -1e9, 1e9, &direction->y);
}

bool read_name(const char *word, name *title) {
    if (strlen(word) > LONGEST_NAME || strpbrk(word, ",\"") != NULL) {
        return complain("a name has up to %d letters, and no comma or quote", LONGEST_NAME);
    }
    *title = (name){{0}};
    memcpy(title->text, word, strlen(word));
    return true;
}

const char *setting_of(const char *word, const char *key) {
    char start[32] = {0};
    const size_t length = strlen(key);
    strncpy(start, word, length);
    return tg_word_is(start, key) && word[length] == '=' ? word + length + 1 : NULL;
}

const char *script_relative(const sim *run, const char *path) {
    static char joined[2][8192];
    static int32_t turn;
    if (!is_relative(path)) {
        return path;
    }
    turn = 1 - turn;
    (void)snprintf(joined[turn], sizeof joined[turn], "%.*s%s",
                   (int)folder_length(run->script_path), run->script_path, path);
    return joined[turn];
}

group *find_group(const sim *run, const char *word) {
    for (int32_t index = 0; index < run->group_count; index++) {
        if (run->groups[index].count > 0 && strcmp(run->groups[index].title.text, word) == 0) {
            return &run->groups[index];
        }
    }
    return NULL;
}

bool need_group(const sim *run, const char *word, group **found) {
    *found = find_group(run, word);
    return *found != NULL || complain("there is no group called '%s'", word);
}

bool resize(void *items, int64_t count, size_t size) {
    void *old = NULL;
    memcpy(&old, items, sizeof old);
    void *grown = tg_reallocate(old, (uint64_t)count + 1, size);
    if (grown == NULL) {
        return complain("out of memory");
    }
    memcpy(items, &grown, sizeof grown);
    return true;
}

/* Text files as people save them: any line ending, a byte-order mark or none, UTF-8 or UTF-16. */
#ifndef TG_TEXT_H
#define TG_TEXT_H

#include "io/file.h"

typedef struct tg_text {
    tg_source source; /* its line is the one last taken */
    char *storage;
    char *rest;
} tg_text;

/* Makes a UTF-8 copy of the bytes. */
throng_status tg_text_decode(tg_text *text, const tg_source *source, tg_bytes bytes);
throng_status tg_text_read(tg_text *text, const tg_source *source);
void tg_text_free(tg_text *text);

/* The next line that is not blank, trimmed at both ends, or NULL. */
char *tg_text_take_line(tg_text *text);

/* Cuts a line into words in place. Returns how many it has, but stores no more than `capacity`. */
int32_t tg_split_words(char *line, char **words, int32_t capacity);

/* `expected` is in lower case; the word may be in any. */
bool tg_word_is(const char *word, const char *expected);

/* Reads a whole word as a finite decimal number, whatever the locale. */
bool tg_parse_number(const char *word, double *number);
bool tg_parse_whole(const char *word, int32_t *number);

enum {
    TG_LONGEST_NUMBER = 16
};

/* Writes enough digits to read the same float back, with a point whatever the locale. It writes no
 * zero byte, and returns the end. */
char *tg_write_number(char *out, float number);

#endif

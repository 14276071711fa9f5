#include "io/text.h"

#include "io/ascii.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *append_utf8(char *out, uint32_t code) {
    static const uint8_t leads[4] = {0x00, 0xc0, 0xe0, 0xf0};
    const int32_t extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(leads[extra] | code >> (6 * extra));
    for (int32_t shift = 6 * (extra - 1); shift >= 0; shift -= 6) {
        *out++ = (char)(0x80 | (code >> shift & 0x3f));
    }
    return out;
}

static uint32_t utf16_unit(const uint8_t *bytes, bool big_endian) {
    return (uint32_t)(bytes[!big_endian] << 8 | bytes[big_endian]);
}

static size_t convert_utf16(tg_bytes bytes, bool big_endian, char *storage) {
    char *out = storage;
    for (size_t at = 0; at + 1 < bytes.size; at += 2) {
        uint32_t code = utf16_unit(bytes.data + at, big_endian);
        if (code >> 10 == 0xd800 >> 10 && at + 3 < bytes.size) {
            at += 2;
            code = 0x10000 +
                   ((code & 0x3ff) << 10 | (utf16_unit(bytes.data + at, big_endian) & 0x3ff));
        }
        out = append_utf8(out, code);
    }
    return (size_t)(out - storage);
}

throng_status tg_text_decode(tg_text *text, const tg_source *source, tg_bytes bytes) {
    /* Without a mark, UTF-16 shows by the zero half of its first letter. */
    const uint32_t first = bytes.size >= 2 ? utf16_unit(bytes.data, true) : 0x2020;
    const bool big_endian = first == 0xfeff || first >> 8 == 0;
    const bool utf16 = big_endian || first == 0xfffe || (first & 0xff) == 0;
    char *storage = malloc(bytes.size + (utf16 ? bytes.size / 2 : 0) + 1);
    if (storage == NULL) {
        return TG_NO_MEMORY(source);
    }
    size_t size = bytes.size;
    if (utf16) {
        size = convert_utf16(bytes, big_endian, storage);
    } else {
        memcpy(storage, bytes.data, size);
    }
    storage[size] = '\0';
    if (strlen(storage) != size) {
        free(storage);
        return TG_BAD_FORMAT(source, "this is not a text file: it holds a zero byte");
    }
    const bool marked = size >= 3 && memcmp(storage, "\xef\xbb\xbf", 3) == 0;
    *text = (tg_text){{source->path, source->message, 0}, storage, storage + (marked ? 3 : 0)};
    return THRONG_OK;
}

throng_status tg_text_read(tg_text *text, const tg_source *source) {
    tg_bytes bytes;
    TG_TRY(tg_file_read(source, &bytes));
    const throng_status status = tg_text_decode(text, source, bytes);
    free(bytes.data);
    return status;
}

void tg_text_free(tg_text *text) {
    free(text->storage);
}

/* The last is the end-of-file mark that some DOS tools append. */
static const char blanks[] = " \t\f\v\x1a";

char *tg_text_take_line(tg_text *text) {
    while (*text->rest != '\0') {
        char *line = text->rest + strspn(text->rest, blanks);
        char *end = line + strcspn(line, "\r\n");
        text->rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
        text->source.line++;
        while (end > line && strchr(blanks, end[-1]) != NULL) {
            end--;
        }
        *end = '\0';
        if (end > line) {
            return line;
        }
    }
    return NULL;
}

int32_t tg_split_words(char *line, char **words, int32_t capacity) {
    int32_t count = 0;
    for (line += strspn(line, blanks); *line != '\0'; line += strspn(line, blanks)) {
        if (count < capacity) {
            words[count] = line;
        }
        count++;
        line += strcspn(line, blanks);
        if (*line != '\0') {
            *line++ = '\0';
        }
    }
    return count;
}

bool tg_word_is(const char *word, const char *expected) {
    return strlen(word) == strlen(expected) && tg_path_ends_with(word, expected);
}

/* Appends the digits at the cursor to a number, and returns how many there were. */
static int32_t take_digits(const char **cursor, double *number) {
    int32_t count = 0;
    for (; tg_is_digit(**cursor); (*cursor)++, count++) {
        *number = *number * 10 + (**cursor - '0');
    }
    return count;
}

static double take_sign(const char **cursor) {
    const char sign = **cursor;
    *cursor += sign == '-' || sign == '+';
    return sign == '-' ? -1 : 1;
}

static double times_power_of_ten(double number, double exponent) {
    double power = 1;
    for (int32_t count = 0; count < fabs(exponent) && power < INFINITY; count++) {
        power *= 10;
    }
    return exponent < 0 ? number / power : number * power;
}

bool tg_parse_number(const char *word, double *number) {
    const double sign = take_sign(&word);
    double digits = 0;
    const int32_t whole_count = take_digits(&word, &digits);
    int32_t fraction_count = 0;
    if (*word == '.') {
        word++;
        fraction_count = take_digits(&word, &digits);
    }
    double exponent = 0;
    if (*word == 'e' || *word == 'E') {
        word++;
        const double exponent_sign = take_sign(&word);
        if (take_digits(&word, &exponent) == 0) {
            return false;
        }
        exponent *= exponent_sign;
    }
    *number = sign * times_power_of_ten(digits, exponent - fraction_count);
    return whole_count + fraction_count > 0 && *word == '\0' && fabs(*number) < HUGE_VAL;
}

bool tg_parse_whole(const char *word, int32_t *number) {
    double value = 0;
    if (!tg_parse_number(word, &value) || fabs(value) > INT32_MAX || value != (int32_t)value) {
        return false;
    }
    *number = (int32_t)value;
    return true;
}

char *tg_write_number(char *out, float number) {
    char printed[2 * TG_LONGEST_NUMBER];
    (void)snprintf(printed, sizeof printed, "%.9g", (double)number);
    /* The locale's point may take several bytes, but is never a letter, a digit or a sign. */
    bool has_point = false;
    for (const char *at = printed; *at != '\0'; at++) {
        if (tg_is_digit(*at) || tg_is_letter(*at) || *at == '-' || *at == '+') {
            *out++ = *at;
        } else if (!has_point) {
            *out++ = '.';
            has_point = true;
        }
    }
    return out;
}

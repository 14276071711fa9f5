/* Kinds of character. Those of <ctype.h> follow the game's locale, in which 'I' may not lower to
 * 'i', so the library never uses them. */
#ifndef TG_ASCII_H
#define TG_ASCII_H

#include <stdbool.h>

static inline bool tg_is_digit(int character) {
    return character >= '0' && character <= '9';
}

static inline bool tg_is_space(int character) {
    return character == ' ' || (character >= '\t' && character <= '\r');
}

static inline bool tg_is_printable(int character) {
    return character >= ' ' && character <= '~';
}

static inline int tg_lower_case(int character) {
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

static inline bool tg_is_letter(int character) {
    return tg_lower_case(character) >= 'a' && tg_lower_case(character) <= 'z';
}

#endif

/* Turns a square of bits about its diagonal. */
#ifndef TG_TRANSPOSE_H
#define TG_TRANSPOSE_H

#include <stdint.h>

/* Each of the `side` rows takes whole words, and its spare bits become 0. */
void tg_transpose_bits(const uint64_t *restrict from, uint64_t *restrict to, int32_t side);

#endif

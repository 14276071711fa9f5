/* The hash of a run of bytes, taken at once or while they are copied. */
#ifndef TG_CHECKSUM_H
#define TG_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

uint64_t tg_hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Bytes that were hashed on their way into or out of a buffer need not be read again. It begins as
 * zeros. */
typedef struct tg_checksum {
    uint64_t chains[8];
    size_t taken; /* from the start of the buffer, in whole blocks */
} tg_checksum;

/* Copies bytes to `buffer + at`. All before that must be written already, and stay as it is. */
void tg_checksum_append(tg_checksum *checksum, uint8_t *buffer, size_t at, const void *bytes,
                        size_t size);

/* Copies bytes from `buffer + at`, which is at or past the end of those copied before. */
void tg_checksum_extract(tg_checksum *checksum, const uint8_t *buffer, size_t at, void *bytes,
                         size_t size);

/* Gives what tg_hash_bytes would. */
uint64_t tg_checksum_finish(tg_checksum *checksum, uint64_t hash, const uint8_t *buffer,
                            size_t size);

#endif

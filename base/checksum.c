#include "base/checksum.h"

#include "base/hash.h"
#include "base/runtime.h"

#include <string.h>

enum {
    CHAINS = 8, /* so many keep the multiplier busy */
    BLOCK = CHAINS * 8,
    LOOKAHEAD = 32 * BLOCK
};

/* Each step is one-to-one in the word, so a change to any single word always changes the result. */
static inline uint64_t absorb(uint64_t state, const uint8_t *bytes, size_t size) {
    uint64_t word = 0;
    memcpy(&word, bytes, size);
    state = (state ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return state ^ state >> 32;
}

/* The arithmetic leaves a processor too little room to run ahead by itself. What lies past the end
 * of a run is mostly next, and asking for it does no harm if it is not. */
static inline void look_ahead(const uint8_t *bytes) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its object */
    tg_prefetch_line((const char *)((uintptr_t)bytes + LOOKAHEAD));
}

/* Takes the whole blocks among the bytes, and copies those too if there is somewhere to. */
TG_ALWAYS_INLINE void take_blocks(tg_checksum *checksum, const uint8_t *bytes, size_t size,
                                  uint8_t *copy) {
    uint64_t chains[CHAINS] = {1, 2, 3, 4, 5, 6, 7, 8};
    if (checksum->taken > 0) {
        memcpy(chains, checksum->chains, sizeof chains);
    }
    const size_t whole = size - size % BLOCK;
    for (size_t at = 0; at < whole; at += BLOCK) {
        look_ahead(bytes + at);
        if (copy != NULL) {
            look_ahead(copy + at);
            memcpy(copy + at, bytes + at, BLOCK);
        }
        TG_UNROLL(8)
        for (size_t chain = 0; chain < CHAINS; chain++) {
            chains[chain] = absorb(chains[chain], bytes + at + 8 * chain, 8);
        }
    }
    memcpy(checksum->chains, chains, sizeof chains);
    checksum->taken += whole;
}

static void catch_up(tg_checksum *checksum, const uint8_t *buffer, size_t size) {
    take_blocks(checksum, buffer + checksum->taken, size - checksum->taken, NULL);
}

/* For less than a block. */
static uint64_t hash_rest(uint64_t hash, const uint8_t *next, size_t size) {
    for (; size >= 8; size -= 8, next += 8) {
        hash = absorb(hash + 1, next, 8);
    }
    return size > 0 ? absorb(hash + size, next, size) : hash;
}

void tg_checksum_append(tg_checksum *checksum, uint8_t *buffer, size_t at, const void *bytes,
                        size_t size) {
    const uint8_t *from = bytes;
    size_t copied = 0;
    if (size >= BLOCK) {
        const size_t head = BLOCK - at % BLOCK;
        memcpy(buffer + at, from, head);
        catch_up(checksum, buffer, at + head);
        take_blocks(checksum, from + head, size - head, buffer + at + head);
        copied = checksum->taken - at;
    }
    memcpy(buffer + at + copied, from + copied, size - copied);
}

void tg_checksum_extract(tg_checksum *checksum, const uint8_t *buffer, size_t at, void *bytes,
                         size_t size) {
    uint8_t *to = bytes;
    size_t copied = 0;
    if (size >= BLOCK) {
        const size_t head = BLOCK - at % BLOCK;
        memcpy(to, buffer + at, head);
        catch_up(checksum, buffer, at + head);
        take_blocks(checksum, buffer + at + head, size - head, to + head);
        copied = checksum->taken - at;
    }
    memcpy(to + copied, buffer + at + copied, size - copied);
}

uint64_t tg_checksum_finish(tg_checksum *checksum, uint64_t hash, const uint8_t *buffer,
                            size_t size) {
    catch_up(checksum, buffer, size);
    for (int32_t chain = 0; size >= BLOCK && chain < CHAINS; chain++) {
        hash = tg_hash(hash, checksum->chains[chain]);
    }
    return hash_rest(hash, buffer + checksum->taken, size - checksum->taken);
}

uint64_t tg_hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    return size < BLOCK ? hash_rest(hash, bytes, size)
                        : tg_checksum_finish(&(tg_checksum){0}, hash, bytes, size);
}

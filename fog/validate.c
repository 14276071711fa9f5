/* The fog's invariants. */
#include "base/hash.h"
#include "fog/fog.h"

static inline uint64_t unite(const uint64_t *words, int32_t count, int32_t stride) {
    uint64_t bits = 0;
    for (int32_t index = 0; index < count; index++) {
        bits |= words[index * stride];
    }
    return bits;
}

bool tg_viewshed_is_on_map(const throng_fog *fog, tg_viewshed viewshed) {
    const int32_t above = tg_clamp(-viewshed.corner.y, 0, viewshed.side);
    const int32_t end = tg_clamp(fog->height - viewshed.corner.y, 0, viewshed.side);
    uint64_t stray =
        unite(viewshed.bits, above * viewshed.words, 1) |
        unite(viewshed.bits + end * viewshed.words, (viewshed.side - end) * viewshed.words, 1);
    for (int32_t word = 0; word < viewshed.words; word++) {
        const uint64_t columns = tg_bits_between(
            -viewshed.corner.x, tg_min(fog->width - viewshed.corner.x, viewshed.side) - 1, word);
        stray |= unite(viewshed.bits + word, viewshed.side, viewshed.words) & ~columns;
    }
    return stray == 0;
}

bool tg_fog_is_published(const throng_fog *fog) {
    uint64_t wrong = 0;
    for (int32_t number = 0; number < fog->def.player_count; number++) {
        const tg_fog_player *player = &fog->players[number];
        for (int32_t word = 0; word < fog->plane_words; word++) {
            wrong |= player->visible[word] & ~player->explored[word];
            wrong |= fog->sharing_changed
                         ? 0
                         : player->visible[word] ^ tg_shared_sight(fog, player, word);
        }
    }
    return wrong == 0;
}

/* The counts and the viewsheds each give a sum of their cells' hashes, which needs no memory. */
static uint64_t sum_of_viewshed(const throng_fog *fog, tg_viewshed viewshed) {
    uint64_t sum = 0;
    for (int32_t word = 0; word < viewshed.side * viewshed.words; word++) {
        const int32_t first =
            (viewshed.corner.y + word / viewshed.words) * fog->row_words * TG_WORD +
            viewshed.corner.x + word % viewshed.words * TG_WORD;
        for (uint64_t bits = viewshed.bits[word]; bits != 0;) {
            sum += tg_hash(0, (uint32_t)(first + tg_take_bit(&bits)));
        }
    }
    return sum;
}

static void validate_player(const throng_fog *fog, const tg_fog_player *player,
                            uint64_t viewsheds) {
    uint64_t sum = 0;
    for (int32_t word = 0; word < fog->plane_words; word++) {
        uint64_t seen = 0;
        for (int32_t digit = 0; digit < player->digits_used; digit++) {
            uint64_t ones =
                tg_count_digits(fog, player, digit, word % fog->row_words)[word / fog->row_words];
            seen |= ones;
            while (ones != 0) {
                sum += tg_hash(0, (uint32_t)(word * TG_WORD + tg_take_bit(&ones))) << digit;
            }
        }
        TG_ASSERT(player->own[word] == seen);
        TG_ASSERT(player->touched[word / TG_WORD] == 0);
        TG_ASSERT(player->has_seen || player->explored[word] == 0);
    }
    TG_ASSERT(sum == viewsheds);
}

void tg_fog_validate(const throng_fog *fog) {
    TG_ASSERT(fog->viewers.count == fog->viewer_slots.generations.count);
    TG_ASSERT(fog->entities.count == fog->entity_slots.generations.count);
    TG_ASSERT(fog->due.count == 0 && fog->due.capacity >= fog->viewers.count);
    TG_ASSERT(fog->events.capacity >= fog->entities.count);
    TG_ASSERT(fog->seen_revision == fog->grid->revision);
    uint64_t sums[THRONG_MAX_PLAYERS] = {0};
    for (int32_t index = 0; index < fog->viewers.count; index++) {
        const tg_viewer *viewer = &fog->viewers.items[index];
        const tg_viewshed viewshed = tg_counted_by(fog, viewer);
        TG_ASSERT(!viewer->is_due && tg_viewpoints_match(viewer->wanted, viewer->counted));
        TG_ASSERT(tg_slots_in_use(&fog->viewer_slots, index) == (viewshed.side > 0));
        TG_ASSERT(tg_viewshed_words(viewshed) <= viewer->room &&
                  viewer->first_word + viewer->room <= fog->viewsheds.count &&
                  tg_viewshed_is_on_map(fog, viewshed));
        sums[viewer->counted.player] += sum_of_viewshed(fog, viewshed);
    }
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        validate_player(fog, &fog->players[player], sums[player]);
    }
    TG_ASSERT(!fog->sharing_changed && tg_fog_is_published(fog));
}

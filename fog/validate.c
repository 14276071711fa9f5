/* The fog's invariants. */
#include "base/hash.h"
#include "fog/fog.h"

bool tg_viewshed_is_on_map(const throng_fog *fog, tg_viewshed viewshed) {
    uint64_t stray = 0;
    for (int32_t word = 0; word < viewshed.words; word++) {
        const uint64_t columns = tg_bits_between(
            -viewshed.corner.x, tg_min(fog->width - viewshed.corner.x, viewshed.side) - 1, word);
        for (int32_t row = 0; row < viewshed.side; row++) {
            const bool is_on_map = (uint32_t)(viewshed.corner.y + row) < (uint32_t)fog->height;
            stray |=
                viewshed.bits[row * viewshed.words + word] & (is_on_map ? ~columns : UINT64_MAX);
        }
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
        for (int32_t digit = 0; digit < player->digit_count; digit++) {
            uint64_t ones =
                tg_count_digits(fog, player, digit, word % fog->row_words)[word / fog->row_words];
            TG_ASSERT(ones == 0 || digit < player->digits_used);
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
        const tg_viewshed viewshed = tg_viewshed_of(viewer->counted, viewer->cells.items);
        TG_ASSERT(!viewer->is_due && tg_viewpoints_match(viewer->wanted, viewer->counted));
        TG_ASSERT(tg_slots_in_use(&fog->viewer_slots, index) == (viewshed.side > 0));
        TG_ASSERT(viewer->cells.count == viewshed.side * viewshed.words &&
                  tg_viewshed_is_on_map(fog, viewshed));
        sums[viewer->counted.player] += sum_of_viewshed(fog, viewshed);
    }
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        validate_player(fog, &fog->players[player], sums[player]);
    }
    TG_ASSERT(!fog->sharing_changed && tg_fog_is_published(fog));
}

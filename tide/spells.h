/* What a search knows of the cells: their dry spells, worked out when first needed, and the visits
 * to each spell that are worth following up. */
#ifndef TG_SPELLS_H
#define TG_SPELLS_H

#include "tide/tide.h"

void tg_spells_forget(throng_tide *tide);

/* The tide must have room for the cell and its spells. */
void tg_spells_learn(throng_tide *tide, const tg_walk *walk, int32_t cell_index);

static inline tg_spell *tg_spells_of(throng_tide *tide, const tg_walk *walk, int32_t cell_index) {
    if (tide->first_spells[cell_index] == 0) {
        tg_spells_learn(tide, walk, cell_index);
    }
    return &tide->spells.items[tide->first_spells[cell_index]];
}

static inline bool tg_spell_is_endless(const tg_spell *spell) {
    return spell->dry.until == INFINITY;
}

/* Takes the visit that has been written just past the tide's last, unless another to the spell is
 * as cheap and as early, within the ties. Those that it beats are dropped. */
static inline bool tg_spell_admit(throng_tide *tide, tg_spell *spell, double cost_tie,
                                  double phase_tie) {
    tg_visit *visit = &tide->visits.items[tide->visits.count];
    const bool endless = tg_spell_is_endless(spell);
    for (int32_t *link = &spell->visits; *link != TG_NO_VISIT;) {
        tg_visit *rival = &tide->visits.items[*link];
        if (rival->cost <= visit->cost + cost_tie &&
            (endless || rival->phase <= visit->phase + phase_tie)) {
            return false;
        }
        if (visit->cost <= rival->cost && (endless || visit->phase <= rival->phase)) {
            rival->spell = TG_BEATEN;
            *link = rival->next;
        } else {
            link = &rival->next;
        }
    }
    visit->spell = (int32_t)(spell - tide->spells.items);
    visit->next = spell->visits;
    spell->visits = tide->visits.count++;
    spell->newest_cost = visit->cost;
    spell->newest_phase = endless ? -INFINITY : visit->phase;
    return true;
}

#endif

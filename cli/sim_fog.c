/* The script's fog. It is made when first needed, since it takes memory for every player. */
#include "cli/sim.h"

#include "io/text.h"

static bool make_fog(sim *run, int32_t scale) {
    throng_fog_def def = throng_fog_default_def();
    def.player_count = THRONG_MAX_PLAYERS;
    def.scale = scale;
    return succeeded(throng_fog_create(run->scene->grid, &def, &run->fog), "make the fog");
}

bool provide_fog(sim *run) {
    return run->fog != NULL || make_fog(run, 1);
}

bool do_fog(sim *run, line given) {
    int32_t scale = 1;
    return (run->fog == NULL ||
            complain("'fog' must come before any unit with sight, and any 'ally'")) &&
           read_whole(given.words[0], "SCALE", 1, THRONG_MAX_FOG_SCALE, &scale) &&
           make_fog(run, scale);
}

/* The second player, with any allies, joins the first one's team. */
bool do_ally(sim *run, line given) {
    int32_t first = 0;
    int32_t second = 0;
    bool fine = read_whole(given.words[0], "PLAYER", 0, THRONG_MAX_PLAYERS - 1, &first) &&
                read_whole(given.words[1], "PLAYER", 0, THRONG_MAX_PLAYERS - 1, &second) &&
                provide_fog(run);
    const uint32_t team = team_of(run, first) | team_of(run, second);
    for (int32_t player = 0; fine && player < THRONG_MAX_PLAYERS; player++) {
        if ((team >> player & 1) != 0) {
            run->allies[player] = team;
            fine = succeeded(throng_crowd_set_team(run->crowd, player, first), "ally") &&
                   succeeded(throng_fog_share(run->fog, player, team), "ally");
        }
    }
    return fine && open_gates(run);
}

bool is_sight_setting(const char *word) {
    return setting_of(word, "sight") != NULL || setting_of(word, "eye") != NULL ||
           setting_of(word, "vision") != NULL;
}

bool read_sight_setting(const char *word, throng_viewer_def *def) {
    static const char *const kinds[] = {"flood", "lines", "flying"};
    if (setting_of(word, "sight") != NULL) {
        return read_real(setting_of(word, "sight"), "sight", 0, THRONG_MAX_SIGHT_CELLS,
                         &def->range);
    }
    if (setting_of(word, "eye") != NULL) {
        return read_real(setting_of(word, "eye"), "eye", 0, 1e9, &def->eye_height);
    }
    for (def->sight = THRONG_SIGHT_FLOOD; def->sight <= THRONG_SIGHT_FLYING; def->sight++) {
        if (tg_word_is(setting_of(word, "vision"), kinds[def->sight])) {
            return true;
        }
    }
    return complain("expected vision=flood|lines|flying, not '%s'", word);
}

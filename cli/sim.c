/* throng sim: reads a script, and runs it a line at a time. */
#include "cli/sim.h"

#include "io/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct entry {
    const char *word;
    script_command *perform;
    int32_t least, most;
    const char *usage;
    bool changes_sight;
} entry;

static const entry entries[] = {
    {"map", do_map, 1, MOST_WORDS, "PATH [terrain options]", false},
    {"terrain", do_terrain, 3, 5, "flat|hills|cliffs|maze WIDTH HEIGHT [seed=N] [decks=N]", false},
    {"fog", do_fog, 1, 1, "SCALE", false},
    {"ally", do_ally, 2, 2, "PLAYER PLAYER", true},
    {"spawn", do_spawn, 4, 19,
     "GROUP COUNT X Y [radius=R] [speed=S] [acceleration=A] [player=P] [turn=DEGREES_A_SECOND] "
     "[facing=X,Y] [flies=1] [ghost=1] [priority=N] [slowed=1] [uphill=DRAG] [level=0] "
     "[sight=R] [eye=H] [vision=flood|lines|flying]",
     true},
    {"move", do_move, 3, 9,
     "GROUP X Y [formation=patch|line|box|keep] [spacing=S] [facing=X,Y] [queue=1] [pace=slowest] "
     "[level=0]",
     false},
    {"patrol", do_patrol, 5, MOST_WORDS, "GROUP X Y X Y ... [the settings of move]", false},
    {"pursue", do_pursue, 2, 4, "GROUP TARGET [distance=D | range=R [queue=1]]", false},
    {"drive", do_drive, 3, 3, "GROUP VX VY", false},
    {"push", do_push, 3, 3, "GROUP VX VY", false},
    {"hold", do_hold, 1, 1, "GROUP", false},
    {"stop", do_stop, 1, 1, "GROUP", false},
    {"remove", do_remove, 1, 1, "GROUP", true},
    {"block", do_block, 5, 7, "NAME X0 Y0 X1 Y1 [opaque=1] [open=PLAYER]", true},
    {"unblock", do_unblock, 1, 1, "NAME", true},
    {"deck", do_deck, 6, 8, "LEVEL X0 Y0 X1 Y1 HEIGHT [east=RISE] [south=RISE]", false},
    {"undeck", do_undeck, 5, 5, "LEVEL X0 Y0 X1 Y1", false},
    {"link", do_link, 4, 7, "X0 Y0 X1 Y1 [seconds=S] [cost=C] [back=1]", false},
    {"step", do_step, 1, 1, "TICKS", false},
    {"expect", do_expect, 2, 6, "WHAT ...", false},
    {"hash", do_hash, 0, 1, "[modules]", false},
    {"save", do_save, 1, 1, "FILE", false},
    {"load", do_load, 1, 1, "FILE", false},
    {"image", do_image, 1, 3, "FILE [scale=N] [fog=PLAYER]", false},
    {"record", do_record, 1, 4, "FILE.gif [every=TICKS] [scale=N] [fog=PLAYER]", false},
};

/* Cuts a line into words in place. Quotes keep blanks in a word, and # begins a comment. */
static bool split_line(char *text, char **words, int32_t *count) {
    *count = 0;
    for (text += strspn(text, " \t"); *text != '\0' && *text != '#'; text += strspn(text, " \t")) {
        if (*count == MOST_WORDS) {
            return complain("the line has too many words");
        }
        const bool quoted = *text == '"';
        words[(*count)++] = text + quoted;
        text += quoted + strcspn(text + quoted, quoted ? "\"" : " \t#");
        const char ender = *text;
        if (quoted && ender != '"') {
            return complain("a quote is not closed");
        }
        *text = '\0';
        text += ender != '\0' && ender != '#';
    }
    return true;
}

static bool starts_afresh(const entry *known) {
    return known->perform == do_map || known->perform == do_terrain || known->perform == do_load;
}

static bool perform_entry(sim *run, const entry *known, line given) {
    if ((starts_afresh(known) && !end_recording(run)) || !known->perform(run, given)) {
        return false;
    }
    /* What a line changes is seen at once. Lines that only look must not disturb the state. */
    if (run->fog != NULL && known->changes_sight) {
        throng_fog_update(run->fog);
    }
    return true;
}

/* With no `run`, it only checks the line's form. */
static bool perform_line(sim *run, char *text, bool *draws) {
    char *words[MOST_WORDS];
    int32_t count = 0;
    if (!split_line(text, words, &count)) {
        return false;
    }
    for (size_t index = 0; count > 0 && index < sizeof entries / sizeof entries[0]; index++) {
        const entry *known = &entries[index];
        if (!tg_word_is(words[0], known->word)) {
            continue;
        }
        if (count - 1 < known->least || count - 1 > known->most) {
            return complain("usage: %s %s", known->word, known->usage);
        }
        *draws |= known->perform == do_image;
        if (run != NULL && run->crowd == NULL && !starts_afresh(known)) {
            return complain("'%s' needs a map first", known->word);
        }
        return run == NULL || perform_entry(run, known, (line){words + 1, count - 1});
    }
    return count == 0 || complain("unknown command '%s'", words[0]);
}

static bool perform_script(sim *run, tg_bytes bytes, bool checking) {
    throng_message message;
    const tg_source source = tg_source_of(run->script_path, &message);
    tg_text text;
    if (!file_succeeded(tg_text_decode(&text, &source, bytes), &message)) {
        return false;
    }
    bool fine = true;
    for (char *next = tg_text_take_line(&text); fine && next != NULL;
         next = tg_text_take_line(&text)) {
        complain_about(run->script_path, text.source.line);
        fine = perform_line(checking ? NULL : run, next, &run->draws);
    }
    complain_about(NULL, 0);
    tg_text_free(&text);
    return end_recording(run) && fine;
}

static void print_summary(const sim *run) {
    const double tick_ms =
        run->ticks_run > 0 ? round(run->seconds * 1e6 / run->ticks_run) / 1000 : 0;
    const double reversals = run->moving_seconds > 0 ? run->reversals / run->moving_seconds : 0;
    if (!option_given(run->given, OPTION_JSON)) {
        /* Times differ from run to run, so they stay out of the results. */
        (void)fflush(stdout);
        (void)fprintf(stderr,
                      "%.0f ticks of %g ms; %.4f heading reversals per moving unit-second\n",
                      run->ticks_run, tick_ms, reversals);
        return;
    }
    record out = {.json = true};
    record_number(&out, "ticks", (double)run->tick);
    record_number(&out, "units", run->spawned);
    record_number(&out, "failed", run->failed_expectations);
    record_number(&out, "reversals_per_unit_second", reversals);
    record_end(&out);
}

static bool perform_with_trace(sim *run, tg_bytes bytes) {
    const bool fine = begin_trace(run) && perform_script(run, bytes, false);
    return end_trace(run) && fine;
}

exit_code run_sim(const options *given, world *scene) {
    sim run = {.given = given, .script_path = given->operands[0], .scene = scene};
    throng_message message;
    const tg_source source = tg_source_of(run.script_path, &message);
    tg_bytes bytes;
    /* A mistyped line at the end should not cost a long run. */
    const bool fine = file_succeeded(tg_file_read(&source, &bytes), &message) &&
                      perform_script(&run, bytes, true) && perform_with_trace(&run, bytes);
    if (fine) {
        print_summary(&run);
    }
    sim_forget(&run);
    free(bytes.data);
    return fine && run.failed_expectations > 0 ? EXIT_EXPECTATION_FAILED : exit_for(fine);
}

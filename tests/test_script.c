/* throng sim, and the example scripts. */
#include "tests/command.h"

static const char *const examples[] = {
    "maze", "corridor",   "circle", "surround", "head_on",  "door",  "rest",  "narrow_way",
    "gate", "formations", "fog",    "yield",    "crossing", "tanks", "siege", "bridge"};

START_TEST(an_example_meets_its_expectations) {
    const char *json = RUN_WELL("sim examples/scripts/%s.txt --json --threads 1", examples[_i]);
    printf("%s: %.3f heading reversals per moving unit-second\n", examples[_i],
           json_number(json, "reversals_per_unit_second"));
    ck_assert_double_lt(json_number(json, "reversals_per_unit_second"), 0.5);
}
END_TEST

START_TEST(a_script_traces_draws_and_finds_its_files) {
    write_scratch_text("my field.map",
                       "type octile\nheight 2\nwidth 9\nmap\n.........\n.........\n");
    write_scratch_text(
        "walk.txt",
        "\xef\xbb\xbf# a walk\r\nMAP \"my field.map\" --max-slope 40\r\n"
        "spawn a 1 1 1 Radius=0.25 speed=2 # slow\r\nspawn b 1 8 1\r\n"
        "move a 5 1\r\nstep 2\r\nremove b\r\nstep 60\r\nexpect arrived a\r\nimage walk.png");
    RUN_WELL("sim @walk.txt --trace @walk.csv");
    char *trace = read_whole(scratch_path("walk.csv"), NULL);
    ck_assert(strncmp(trace, "tick,group,unit,x,y,radius\n1,a,0,1.0", 36) == 0);
    ck_assert(strstr(trace, "\n2,b,1,8.0000,1.0000,0.4\n") != NULL &&
              strstr(trace, "\n3,b") == NULL);
    ck_assert(strstr(trace, "\n62,a,0,5.0") != NULL || strstr(trace, "\n62,a,0,4.9") != NULL);
    free(trace);
    free(read_whole(scratch_path("walk.png"), NULL));
}
END_TEST

START_TEST(a_trace_has_the_columns_asked_for) {
    write_scratch_text("turn.txt",
                       "terrain flat 20 20\nspawn a 1 10 5 turn=60\nmove a 10 15\nstep 200\n");
    RUN_WELL("sim @turn.txt --trace @turn.csv --trace-columns facing,level,state");
    char *trace = read_whole(scratch_path("turn.csv"), NULL);
    ck_assert(strstr(trace, "tick,group,unit,x,y,radius,facing,level,state\n") == trace);
    ck_assert(strstr(trace, "\n10,a,0,10.0000,5.0000,0.4,30.000,0,moving\n") != NULL);
    ck_assert(strstr(strstr(trace, "\n200,a"), ",0,arrived\n") != NULL);
    free(trace);
    ck_assert_int_eq(run_command("sim @turn.txt --trace-columns state").exit_code, 2);
    ck_assert_int_eq(
        run_command("sim @turn.txt --trace @turn.csv --trace-columns state,").exit_code, 2);
    ck_assert_int_eq(
        run_command("sim @turn.txt --trace @turn.csv --trace-columns level,level").exit_code, 2);
}
END_TEST

/* The team takes its number from the newcomer, so the gate must be opened again. */
START_TEST(a_gate_opens_to_an_ally_after_a_load) {
    write_scratch_text(
        "ally.txt",
        "terrain flat 30 9\nblock gate 15 0 16 9 open=2\nspawn own 1 5 2 player=2\nspawn ally 1 5 "
        "6 player=1\n"
        "move ally 25 6\nstep 200\nexpect within ally 14.5 6 0.5\nsave ally.save\nload ally.save\n"
        "ally 1 2\nmove own 25 2\nstep 200\nexpect arrived ally\nexpect arrived own\n");
    RUN_WELL("sim @ally.txt");
}
END_TEST

START_TEST(a_script_pushes_drives_and_passes_ghosts) {
    write_scratch_text(
        "control.txt",
        "terrain flat 40 9\nspawn a 1 5 4.5 ghost=1\nspawn b 1 12 4.5 ghost=1\nhold b\n"
        "push a 8 0\nstep 40\nexpect within a 7 4.5 0.01\n"
        "drive a 2 0\nstep 50\nexpect within a 12 4.5 0.1\nexpect apart a\n");
    RUN_WELL("sim @control.txt");
}
END_TEST

START_TEST(a_script_crosses_a_link_and_back) {
    write_scratch_text(
        "link.txt",
        "terrain flat 40 9\nblock moat 15 0 25 9\nlink 14.5 4.5 25.5 4.5 seconds=3 back=1\n"
        "spawn a 1 10.5 4.5 level=0\nmove a 30 4.5 level=0\nmove a 5 4.5 queue=1\n"
        "step 70\nexpect within a 14.5 4.5 1\nstep 35\nexpect within a 29 4.5 1.5\n"
        "step 200\nexpect arrived a\nexpect within a 5 4.5 0.1\n");
    RUN_WELL("sim @link.txt");
}
END_TEST

/* The ramp rises by half a cell in each. */
START_TEST(a_script_slows_units_on_costly_ground_and_uphill) {
    write_scratch_text("ramp.pgm",
                       "P2 20 1 19 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19\n");
    write_scratch_text("mud.pgm", "P2 20 1 255 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4\n");
    write_scratch_text(
        "slow.txt",
        "map ramp.pgm --height-range 0,9.5 --slope-cost 1 --costs mud.pgm\n"
        "spawn a 1 1.5 0.5 slowed=1\nspawn b 1 5.5 0.5 uphill=2\nmove a 12 0.5\nmove b 19 0.5\n"
        "step 60\nexpect within a 4.5 0.5 0.2\nexpect within b 11.5 0.5 0.2\n");
    RUN_WELL("sim @slow.txt");
}
END_TEST

START_TEST(a_script_reports_the_line_at_fault) {
    const struct {
        const char *line;
        int exit_code;
        const char *words;
    } cases[] = {{"expect arrived a", 1, "0 of 2 have"},
                 {"expect within a 9 9 1", 1, "away"},
                 {"dance a", 2, "unknown command 'dance'"},
                 {"move a 5", 2, "usage: move"},
                 {"move b 5 5", 2, "no group called 'b'"},
                 {"move a 5 50", 2, "outside the map"},
                 {"move a 5 nan", 2, "Y must be a number"},
                 {"spawn c 9999 5 5", 2, "no room"},
                 {"spawn c 1 5 5 colour=red", 2, "unknown setting"},
                 {"block w 5 5 4 6", 2, "X1 must be"},
                 {"unblock w", 2, "no block called"},
                 {"step -1", 2, "TICKS must be"},
                 {"expect wonders a", 2, "unknown expectation"},
                 {"patrol a 1 1 2 2 3", 2, "two or more places"},
                 {"move a 5 5 pace=fastest", 2, "pace=slowest"},
                 {"move a 5 5 facing=1", 2, "a direction such as"},
                 {"spawn c 1 5 5 turn=-1", 2, "turn must be"},
                 {"push a 900 900", 2, "no speed is above"},
                 {"block w 1 1 2 2 open=32", 2, "open must be"},
                 {"move a 5 5 level=1", 2, "only level 0"},
                 {"link 1 1 5 5 seconds=-1", 2, "seconds must be"},
                 {"map absent.map", 2, "cannot open"}};
    for (int index = 0; index < COUNT(cases); index++) {
        char script[200];
        (void)snprintf(script, sizeof script, "terrain flat 10 10\nspawn a 2 5 5\n\n%s\n",
                       cases[index].line);
        write_scratch_text("bad.txt", script);
        const run result = run_command("sim @bad.txt");
        REQUIRE(result.exit_code == cases[index].exit_code &&
                    strstr(result.errors, "bad.txt:4: ") != NULL &&
                    strstr(result.errors, cases[index].words) != NULL,
                "'%s' gave %d: %s", cases[index].line, result.exit_code, result.errors);
    }
}
END_TEST

void add_script_tests(Suite *suite) {
    TCase *group = add_case(suite, "script");
    tcase_add_loop_test(group, an_example_meets_its_expectations, 0, COUNT(examples));
    tcase_add_test(group, a_script_traces_draws_and_finds_its_files);
    tcase_add_test(group, a_trace_has_the_columns_asked_for);
    tcase_add_test(group, a_gate_opens_to_an_ally_after_a_load);
    tcase_add_test(group, a_script_pushes_drives_and_passes_ghosts);
    tcase_add_test(group, a_script_crosses_a_link_and_back);
    tcase_add_test(group, a_script_slows_units_on_costly_ground_and_uphill);
    tcase_add_test(group, a_script_reports_the_line_at_fault);
}

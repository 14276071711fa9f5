/* throng sim, and the example scripts. */
#include "tests/command.h"

static const char *const examples[] = {"maze", "corridor", "circle",     "surround", "head_on",
                                       "door", "rest",     "narrow_way", "gate",     "formations",
                                       "fog",  "yield",    "crossing"};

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
    tcase_add_test(group, a_script_reports_the_line_at_fault);
}

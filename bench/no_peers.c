#include "cli/commands.h"
exit_code run_bench(const options *given, world *scene) {
    (void)given;
    (void)scene;
    return 2;
}

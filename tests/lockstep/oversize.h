#ifndef TESTS_LOCKSTEP_OVERSIZE_H
#define TESTS_LOCKSTEP_OVERSIZE_H

#include <stdbool.h>

/* Whether requests for 4 GiB and a little are refused. With 32 bits, their sizes wrap to a little.
 */
bool refuses_oversize(void);

#endif

/* Passing a failure up to the caller. */
#ifndef TG_STATUS_H
#define TG_STATUS_H

#include "base/compiler.h"
#include "throng/base.h"

#define TG_TRY(call)                                                                               \
    do {                                                                                           \
        const throng_status tried_status = (call);                                                 \
        if (tried_status != THRONG_OK) {                                                           \
            return tried_status;                                                                   \
        }                                                                                          \
    } while (0)

#endif

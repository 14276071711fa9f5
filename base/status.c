/* The words for each status. */
#include "base/status.h"

const char *throng_status_text(throng_status status) {
    switch (status) {
    case THRONG_OK:
        return "no error";
    case THRONG_INVALID_ARGUMENT:
        return "invalid argument";
    case THRONG_OUT_OF_BOUNDS:
        return "outside the map";
    case THRONG_OUT_OF_MEMORY:
        return "out of memory";
    case THRONG_STALE_HANDLE:
        return "stale handle";
    case THRONG_NOT_READY:
        return "needs an update, or a prepared mover";
    case THRONG_NOT_FOUND:
        return "nothing found";
    case THRONG_UNSUPPORTED:
        return "not supported here";
    case THRONG_LIMIT_REACHED:
        return "limit reached";
    case THRONG_FILE_ERROR:
        return "file error";
    case THRONG_BAD_FORMAT:
        return "bad file format";
    }
    return "unknown status";
}

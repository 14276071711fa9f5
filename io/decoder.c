#include "io/decoder.h"

#if defined(TG_TIFF_LIBRARY) || defined(TG_EXR_LIBRARY)

#include <dlfcn.h>
#include <string.h>

throng_status tg_load_decoder(const tg_source *source, const char *library,
                              const tg_import *imports) {
    void *handle = dlopen(library, RTLD_NOW | RTLD_LOCAL);
    if (handle == NULL) {
        return TG_FAIL(source, THRONG_UNSUPPORTED,
                       "reading it needs %s; install that, or convert the file (%s)", library,
                       dlerror());
    }
    for (size_t index = 0; imports[index].name != NULL; index++) {
        const void *function = dlsym(handle, imports[index].name);
        if (function == NULL) {
            return TG_FAIL(source, THRONG_UNSUPPORTED, "reading it needs a newer %s, with %s",
                           library, imports[index].name);
        }
        memcpy(imports[index].pointer, &function, sizeof function);
    }
    return THRONG_OK;
}

#endif

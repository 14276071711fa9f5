/* libtiff and tinyexr are optional. For each, a build defines nothing to leave it out, TG_WITH_TIFF
 * or TG_WITH_EXR to call it directly, and also TG_TIFF_LIBRARY or TG_EXR_LIBRARY to name a shared
 * library that is loaded when a file needs it. A program then links nothing more than before. */
#ifndef TG_DECODER_H
#define TG_DECODER_H

#include "io/file.h"

/* A function to look up, and the pointer to set to it. */
typedef struct tg_import {
    const char *name;
    void *pointer;
} tg_import;

/* For a list of functions: the pointers in a struct, their values if the library is linked, and
 * their imports into such a struct named `file`. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): these are parts of a declaration */
#define TG_DECLARE_IMPORT(result, name, parameters) result(*name) parameters;
#define TG_LINK_IMPORT(result, name, parameters) .name = (name),
#define TG_NAME_IMPORT(result, name, parameters) {#name, &file.name},

/* The last import has no name. The library stays loaded. */
throng_status tg_load_decoder(const tg_source *source, const char *library,
                              const tg_import *imports);

#endif

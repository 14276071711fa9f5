# Sets throng_flags, throng_vector_sets, and throng_SET_flags for a set that needs its own.
#
# The flags come after the game's. They keep results the same everywhere, even in a game that is
# built with fast maths, and they optimise, since plain vector code is too slow even for a debug build.

set(exact -ffp-contract=off -fno-fast-math -fno-math-errno)
set(throng_AVX2_flags -mavx2)
if(CMAKE_C_COMPILER_ID STREQUAL "MSVC")
    if(MSVC_VERSION LESS 1928)
        message(FATAL_ERROR "Throng is C11, which needs Visual Studio 2019 version 16.8 or later.")
    endif()
    # Before Visual Studio 2022, /fp:precise still fuses; base/compiler.h has the pragma for that.
    set(throng_flags /std:c11 /utf-8 /O2 /Ob2 /fp:precise)
    set(throng_AVX2_flags /arch:AVX2)
elseif(MSVC AND CMAKE_C_COMPILER_ID MATCHES "Clang")
    list(TRANSFORM exact PREPEND /clang:)
    set(throng_flags /utf-8 /O2 /Ob2 ${exact})
elseif(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    set(throng_flags -O3 ${exact})
else()
    message(FATAL_ERROR "Throng needs gcc, clang or MSVC, whose floating-point options it knows.")
endif()
if(WIN32)
    list(APPEND throng_flags -D_CRT_SECURE_NO_WARNINGS)
endif()
if(EMSCRIPTEN)
    list(APPEND throng_flags -msimd128 -mnontrapping-fptoint)
endif()

# MSVC refuses /RTC beside /O2, and warns of any option that a later one overrides. So those leave
# the game's flags, in this folder alone.
if(MSVC)
    set(names ${CMAKE_CONFIGURATION_TYPES} ${CMAKE_BUILD_TYPE})
    list(TRANSFORM names TOUPPER)
    list(TRANSFORM names PREPEND CMAKE_C_FLAGS_)
    foreach(name CMAKE_C_FLAGS ${names})
        string(REPLACE " " ";" words "${${name}}")
        list(FILTER words EXCLUDE REGEX "^[/-](RTC[1csu]+|O[1d]|Ob[01]|fp:.*)$")
        list(JOIN words " " ${name})
    endforeach()
    get_directory_property(inherited COMPILE_OPTIONS)
    string(REGEX REPLACE "[/-]RTC[1csu]+" "" inherited "${inherited}")
    set_directory_properties(PROPERTIES COMPILE_OPTIONS "${inherited}")
endif()

# These must agree with the architecture that base/compiler.h finds, or the library will not link.
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" THRONG_ON_X86_64)
check_symbol_exists(__aarch64__ "" THRONG_ON_AARCH64)
if(THRONG_ON_AARCH64 OR CMAKE_C_COMPILER_ARCHITECTURE_ID MATCHES "^ARM64")
    set(throng_vector_sets NEON)
elseif(THRONG_ON_X86_64 OR CMAKE_C_COMPILER_ARCHITECTURE_ID STREQUAL "x64")
    set(throng_vector_sets SSE2 AVX2)
elseif(EMSCRIPTEN)
    set(throng_vector_sets SIMD128)
else()
    set(throng_vector_sets "")
endif()

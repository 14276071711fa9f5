# Builds the library inside a game's own build, by add_subdirectory or FetchContent, as
# throng::throng. The command, the tests and installing are the Makefile's work.
cmake_minimum_required(VERSION 3.16)
project(throng LANGUAGES C)

if(MSVC OR NOT CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    message(FATAL_ERROR "Throng needs gcc or clang. On Windows, use mingw-w64.")
endif()

find_path(THRONG_STB_FOLDER stb/stb_image.h)
find_package(OpenMP QUIET COMPONENTS C)
string(COMPARE NOTEQUAL "${THRONG_STB_FOLDER}" THRONG_STB_FOLDER-NOTFOUND has_stb)
option(THRONG_IO "Build the file readers and debug drawing, which need stb" ${has_stb})
option(THRONG_OPENMP "Use OpenMP where the game gives no job system" ${OpenMP_C_FOUND})

file(STRINGS packaging/modules.txt modules)
if(NOT THRONG_IO)
    list(REMOVE_ITEM modules io)
endif()
list(TRANSFORM modules APPEND /*.c)
file(GLOB sources CONFIGURE_DEPENDS ${modules})
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "_kernel\\.c$")

function(throng_configure target)
    set_target_properties(${target} PROPERTIES
        C_STANDARD 11 C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
    target_include_directories(${target} PRIVATE . include)
    # These keep results the same everywhere, even in a game that is built with fast maths.
    target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno)
    # Unoptimised vector code is too slow even for a debug build of a game.
    target_compile_options(${target} PRIVATE -O3)
endfunction()

add_library(throng STATIC ${sources})
add_library(throng::throng ALIAS throng)
throng_configure(throng)
target_include_directories(throng INTERFACE include)
target_link_libraries(throng PRIVATE m)
if(THRONG_IO AND has_stb)
    target_include_directories(throng SYSTEM PRIVATE ${THRONG_STB_FOLDER})
endif()
if(THRONG_OPENMP)
    target_link_libraries(throng PRIVATE OpenMP::OpenMP_C)
endif()

# Each kernel is compiled once more for every instruction set that the target may have.
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" THRONG_ON_X86_64)
check_symbol_exists(__aarch64__ "" THRONG_ON_AARCH64)
set(vector_sets)
if(THRONG_ON_X86_64)
    set(vector_sets SSE2 AVX2)
elseif(THRONG_ON_AARCH64)
    set(vector_sets NEON)
endif()
foreach(set IN LISTS vector_sets)
    add_library(throng_${set} OBJECT ${kernels})
    throng_configure(throng_${set})
    target_compile_definitions(throng_${set} PRIVATE TG_LANES_${set})
    target_compile_options(throng_${set} PRIVATE $<$<STREQUAL:${set},AVX2>:-mavx2>)
    target_sources(throng PRIVATE $<TARGET_OBJECTS:throng_${set}>)
endforeach()

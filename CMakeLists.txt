# Builds the library inside a game's own build, by add_subdirectory or FetchContent, as
# throng::throng. The command, the tests and installing are the Makefile's work.
cmake_minimum_required(VERSION 3.16)
project(throng LANGUAGES C)

include(packaging/flags.cmake)

# stb is only headers, so the host's serves any target.
find_path(THRONG_STB_FOLDER stb_image.h PATHS /usr/include PATH_SUFFIXES stb
          DOC "The folder that holds stb_image.h" CMAKE_FIND_ROOT_PATH_BOTH)
find_package(OpenMP QUIET COMPONENTS C)
string(COMPARE NOTEQUAL "${THRONG_STB_FOLDER}" THRONG_STB_FOLDER-NOTFOUND has_stb)
option(THRONG_IO "Build the file readers and debug drawing, which need stb" ${has_stb})
# Off unless asked for, since the game would then have to ship with these libraries.
option(THRONG_TIFF "Read TIFF and GeoTIFF maps, through libtiff" OFF)
option(THRONG_EXR "Read EXR maps, through tinyexr" OFF)
option(THRONG_OPENMP "Use OpenMP where the game gives no job system" ${OpenMP_C_FOUND})

file(STRINGS packaging/modules.txt modules)
if(NOT THRONG_IO)
    list(REMOVE_ITEM modules io)
    message(STATUS "Throng: no file readers or debug drawing; they need stb and THRONG_IO=ON")
endif()
list(TRANSFORM modules APPEND /*.c)
file(GLOB sources CONFIGURE_DEPENDS ${modules})
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "_kernel\\.c$")

function(throng_configure target)
    # Each source keeps its own names and its own instruction set, so none joins a unity build.
    set_target_properties(${target} PROPERTIES
        C_STANDARD 11 C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF
        MSVC_RUNTIME_CHECKS "")
    target_include_directories(${target} BEFORE PRIVATE . include)
    target_compile_options(${target} PRIVATE ${throng_flags})
endfunction()

add_library(throng STATIC ${sources})
add_library(throng::throng ALIAS throng)
throng_configure(throng)
target_include_directories(throng INTERFACE include)
if(NOT WIN32)
    target_link_libraries(throng PRIVATE m)
endif()
if(THRONG_OPENMP)
    target_link_libraries(throng PRIVATE OpenMP::OpenMP_C)
endif()

# stb is copied, since its folder may hold the host's C library too, which would break a cross-build.
if(THRONG_IO AND has_stb)
    set(stb_folder "${THRONG_STB_FOLDER}")
    if(NOT EXISTS "${stb_folder}/stb_image.h")
        string(APPEND stb_folder /stb)
    endif()
    foreach(header stb_image.h stb_image_write.h)
        configure_file("${stb_folder}/${header}" stb/${header} COPYONLY)
    endforeach()
    target_include_directories(throng SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/stb")
endif()

if(THRONG_IO AND THRONG_TIFF)
    find_package(TIFF 4.5 REQUIRED)
    target_compile_definitions(throng PRIVATE TG_WITH_TIFF)
    target_link_libraries(throng PRIVATE TIFF::TIFF)
endif()
if(THRONG_IO AND THRONG_EXR)
    find_path(THRONG_EXR_FOLDER tinyexr.h DOC "The folder that holds tinyexr.h")
    find_library(THRONG_EXR_LIBRARY tinyexr)
    if(NOT THRONG_EXR_FOLDER OR NOT THRONG_EXR_LIBRARY)
        message(FATAL_ERROR "THRONG_EXR needs tinyexr; set THRONG_EXR_FOLDER and THRONG_EXR_LIBRARY.")
    endif()
    target_compile_definitions(throng PRIVATE TG_WITH_EXR)
    target_include_directories(throng SYSTEM PRIVATE "${THRONG_EXR_FOLDER}")
    target_link_libraries(throng PRIVATE "${THRONG_EXR_LIBRARY}")
endif()

# Each kernel is compiled once more for every instruction set that the target may have.
foreach(set IN LISTS throng_vector_sets)
    add_library(throng_${set} OBJECT ${kernels})
    throng_configure(throng_${set})
    target_compile_definitions(throng_${set} PRIVATE TG_LANES_${set})
    target_compile_options(throng_${set} PRIVATE ${throng_${set}_flags})
    target_sources(throng PRIVATE $<TARGET_OBJECTS:throng_${set}>)
endforeach()

# The lockstep scenes, built as a game would build them.
cmake_minimum_required(VERSION 3.19)
project(lockstep LANGUAGES C)

add_subdirectory(../.. throng)

file(GLOB sources *.c)
add_executable(throng-lockstep ${sources} ../busy.c)
set_target_properties(throng-lockstep PROPERTIES C_STANDARD 11)
target_include_directories(throng-lockstep PRIVATE ../..)
target_link_libraries(throng-lockstep PRIVATE throng::throng)
# The scenes' own arithmetic must be exact too.
get_target_property(exact_flags throng COMPILE_OPTIONS)
target_compile_options(throng-lockstep PRIVATE ${exact_flags})

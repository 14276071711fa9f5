# A toolchain as near to Visual Studio's as Debian has: clang in cl mode, for the MSVC target, with
# Wine's headers and libraries for the Universal C Runtime.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
execute_process(COMMAND clang -print-prog-name=clang-cl OUTPUT_VARIABLE CMAKE_C_COMPILER
                OUTPUT_STRIP_TRAILING_WHITESPACE)
set(CMAKE_C_COMPILER_TARGET x86_64-pc-windows-msvc)
set(CMAKE_RC_COMPILER llvm-rc)

# Wine has no library for the stack guard, nor any under Microsoft's names, and its winnt.h defines a
# function that clang has built in.
set(headers /usr/include/wine/wine)
set(CMAKE_C_FLAGS_INIT "/GS- /D_UCRT -imsvc ${headers}/msvcrt -imsvc ${headers}/windows \
    /D_InterlockedCompareExchange128=wine_compare_exchange")
set(CMAKE_EXE_LINKER_FLAGS_INIT "/nodefaultlib /manifest:no \
    /libpath:/usr/lib/x86_64-linux-gnu/wine/x86_64-windows \
    libucrtbase.a libwinecrt0.a libkernel32.a libntdll.a")
set(CMAKE_C_STANDARD_LIBRARIES "" CACHE STRING "")

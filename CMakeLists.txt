# The development build, driven by cmake-js through scripts/build.js. binding.gyp makes the same
# files in build/Release: gatescope.node, which probes the CPU, and isa/gatescope_<set>.node.
cmake_minimum_required(VERSION 3.15)
project(gatescope CXX)

set(GATESCOPE_ISA baseline CACHE STRING "Instruction sets to build, separated by commas")
set(GATESCOPE_SANITIZE OFF CACHE STRING "Sanitizer flags, from scripts/sanitize.js")
option(GATESCOPE_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
find_package(Threads REQUIRED)
find_program(NODE node REQUIRED)

function(ask_isa_script result)
  execute_process(COMMAND ${NODE} scripts/isa.js ${ARGN}
                  WORKING_DIRECTORY ${CMAKE_SOURCE_DIR} OUTPUT_VARIABLE words)
  separate_arguments(words)
  set(${result} ${words} PARENT_SCOPE)
endfunction()

function(add_addon name folder)
  add_library(${name} SHARED ${ARGN} ${CMAKE_JS_SRC})
  set(output ${CMAKE_SOURCE_DIR}/build/Release/${folder})
  if(GATESCOPE_SANITIZE)
    set(output ${CMAKE_BINARY_DIR}/build/Release/${folder})
  endif()
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node"
                        LIBRARY_OUTPUT_DIRECTORY $<1:${output}>
                        RUNTIME_OUTPUT_DIRECTORY $<1:${output}>)
  target_include_directories(${name} PRIVATE native)
  target_include_directories(${name} SYSTEM PRIVATE native/vendor/eigen ${CMAKE_JS_INC})
  target_compile_definitions(${name} PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS
                             NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED EIGEN_MPL2_ONLY
                             NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS EIGEN_DONT_PARALLELIZE)
  target_link_libraries(${name} PRIVATE ${CMAKE_JS_LIB} Threads::Threads ${CMAKE_DL_LIBS})
  if(MSVC)
    target_compile_options(${name} PRIVATE /bigobj /EHsc /utf-8 /permissive- /DNOMINMAX)
  else()
    # GCC reports maybe-uninitialized inside Eigen's and its own intrinsics headers.
    target_compile_options(${name} PRIVATE -O2 -ftree-vectorize -fno-math-errno -Wall -Wextra
                           $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>
                           $<$<BOOL:${GATESCOPE_WERROR}>:-Werror>)
  endif()
  if(GATESCOPE_SANITIZE)
    separate_arguments(sanitizer UNIX_COMMAND ${GATESCOPE_SANITIZE})
    target_compile_options(${name} PRIVATE ${sanitizer})
    target_link_options(${name} PRIVATE ${sanitizer})
  endif()
endfunction()

add_addon(gatescope . native/bindings/cpu_probe.cc)

# The glob only makes CMake ask again when a source is added or removed.
file(GLOB_RECURSE watched CONFIGURE_DEPENDS native/*.cc)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS scripts/isa.js)
ask_isa_script(sources sources)
# The decompositions must include linalg/interruptible.h before Eigen.
set(decompositions ${sources})
list(FILTER decompositions INCLUDE REGEX "native/linalg/")
set_source_files_properties(${decompositions} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
string(REPLACE "," ";" sets ${GATESCOPE_ISA})
foreach(isa ${sets})
  ask_isa_script(flags flags ${isa})
  add_addon(${isa} isa ${sources})
  set_target_properties(${isa} PROPERTIES OUTPUT_NAME gatescope_${isa})
  target_compile_options(${isa} PRIVATE ${flags})
  # Parsing Eigen once saves a fifth of a cold build, but would defeat a compiler cache.
  if(COMMAND target_precompile_headers AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(${isa} PRIVATE <Eigen/Core>)
  endif()
  if(isa STREQUAL "avx512")
    # GCC 12 takes the undefined registers in its own AVX-512 header for a mistake.
    target_compile_options(${isa} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized>)
  endif()
endforeach()

if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                  ${CMAKE_STATIC_LINKER_FLAGS})
endif()

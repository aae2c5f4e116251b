cmake_minimum_required(VERSION 3.20)
project(oneway LANGUAGES CXX)

option(ONEWAY_WERROR "Treat compiler warnings as errors" OFF)
option(ONEWAY_PYTHON "Build the Python extension; if not, the fingerprint program" ON)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "oneway is written with vector extensions: build it with GCC 11+ or Clang 14+")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Link-time optimisation could move code between instruction sets.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

# A fused multiply-add rounds differently, and only some instruction sets have one.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra $<$<BOOL:${ONEWAY_WERROR}>:-Werror>)
include_directories(cpp)
find_package(Threads REQUIRED)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS cpp/oneway/*.cpp)
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS cpp/oneway/kernels/*.cpp)
list(REMOVE_ITEM library_sources ${kernel_sources})
add_library(oneway STATIC ${library_sources})
target_link_libraries(oneway PUBLIC Threads::Threads)

function(add_kernels isa)
  add_library(kernels_${isa} OBJECT ${kernel_sources})
  target_compile_definitions(kernels_${isa} PRIVATE ONEWAY_TARGET=${isa})
  target_compile_options(kernels_${isa} PRIVATE ${ARGN})
  target_sources(oneway PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
endfunction()

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" ONEWAY_X86)
check_cxx_symbol_exists(__aarch64__ "" ONEWAY_ARM)
add_kernels(baseline)
if(ONEWAY_X86)
  add_kernels(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
  add_kernels(avx512 -mavx512f -mavx512bw -mavx512dq -mavx512vl -mbmi -mbmi2 -mpopcnt)
elseif(ONEWAY_ARM)
  add_kernels(neon -DONEWAY_NEON)
endif()

if(NOT ONEWAY_PYTHON)
  file(GLOB fingerprint_sources CONFIGURE_DEPENDS cpp/fingerprint/*.cpp)
  add_executable(fingerprint ${fingerprint_sources})
  target_link_libraries(fingerprint PRIVATE oneway)
  return()
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 3.0.2 CONFIG REQUIRED)
file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
pybind11_add_module(_core ${binding_sources})
target_link_libraries(_core PRIVATE oneway)
# The bindings hold no hot loop, and pybind11 is slow to compile: do that once, and lightly.
target_compile_options(_core PRIVATE -O1)
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(TARGETS _core DESTINATION oneway)

# cmake -S examples -B build -DCMAKE_PREFIX_PATH=<prefix> && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(cmvroots_examples C CXX)
find_package(cmvroots 0.1 REQUIRED)

add_executable(roots_c c/roots.c)
target_link_libraries(roots_c PRIVATE cmvroots::cmvroots)

add_executable(roots_cpp cpp/roots.cpp)
target_compile_features(roots_cpp PRIVATE cxx_std_11)
target_link_libraries(roots_cpp PRIVATE cmvroots::static)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_executable(roots_fortran fortran/roots.f90 ${cmvroots_FORTRAN_SOURCE})
  target_link_libraries(roots_fortran PRIVATE cmvroots::cmvroots)
endif()

# cmake -S examples/relink -B build -DCMAKE_PREFIX_PATH=<prefix> && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(relinked C Fortran)
find_package(cmvroots 0.1.1 REQUIRED)

add_executable(old_fortran old.f)
target_link_libraries(old_fortran PRIVATE cmvroots::lapack)

add_executable(old_c old.c)
target_link_libraries(old_c PRIVATE cmvroots::lapack lapacke)

# A client of an installed Accrete: cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.25)
project(trial_balance LANGUAGES CXX)

find_package(accrete REQUIRED)
add_executable(trial_balance trial_balance.cc)
target_link_libraries(trial_balance PRIVATE accrete::client)

add_executable(covey commands.cc deform.cc flags.cc generate.cc keygen.cc main.cc split.cc
                     status.cc sweep.cc)
set_target_properties(covey PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(covey PRIVATE COVEY_VERSION="${PROJECT_VERSION}")
target_link_libraries(covey PRIVATE covey_io covey_linalg covey_mesh covey_runtime covey_sweep
                                    CLI11::CLI11)
# Every member of a team pays for each library that is loaded.
target_link_options(covey PRIVATE LINKER:--as-needed)

add_executable(covey commands.cc deform.cc flags.cc keygen.cc main.cc split.cc status.cc
                     sweep.cc)
set_target_properties(covey PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(flags.cc PROPERTIES
  COMPILE_DEFINITIONS COVEY_VERSION="${PROJECT_VERSION}")
target_link_libraries(covey PRIVATE covey_deploy covey_io covey_mesh covey_scene_io covey_sweep
                                    CLI11::CLI11 spdlog::spdlog)
# Every member of a team pays for each library that is loaded.
target_link_options(covey PRIVATE LINKER:--as-needed)

find_package(Python3 REQUIRED COMPONENTS Interpreter)

# A test for each page that has commands.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
foreach(page IN LISTS pages)
  file(STRINGS ${page} blocks REGEX "^```sh$")
  if(blocks)
    cmake_path(GET page STEM name)
    add_test(NAME Manual.${name}
      COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/run_commands.py
              $<TARGET_FILE:covey> ${page})
    set_tests_properties(Manual.${name} PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)
  endif()
endforeach()

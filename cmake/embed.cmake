# covey_embed(covey_page page.css) turns common/page/page.css into a string literal, for
#
#   constexpr std::string_view kStyle =
#   #include "common/page/page.css.inc"
#       ;
#
# The build runs this same file as a script to write each literal.

if(CMAKE_SCRIPT_MODE_FILE)
  file(READ ${SOURCE} text)
  file(WRITE ${LITERAL} "R\"embedded(${text})embedded\"\n")
  return()
endif()

function(covey_embed target)
  set(root ${PROJECT_BINARY_DIR}/embedded)
  foreach(name IN LISTS ARGN)
    set(source ${CMAKE_CURRENT_SOURCE_DIR}/${name})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE relative)
    set(literal ${root}/${relative}.inc)
    add_custom_command(OUTPUT ${literal}
      COMMAND ${CMAKE_COMMAND} -DSOURCE=${source} -DLITERAL=${literal}
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${source} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMENT "Embedding ${relative}"
      VERBATIM)
    target_sources(${target} PRIVATE ${literal})
  endforeach()
  target_include_directories(${target} PRIVATE ${root})
endfunction()

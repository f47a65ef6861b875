file(GLOB schemas CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} covey/v1/*.proto)
list(TRANSFORM schemas REPLACE "(.+)\\.proto$" "${CMAKE_CURRENT_BINARY_DIR}/\\1.pb.cc"
     OUTPUT_VARIABLE sources)
list(TRANSFORM sources REPLACE "\\.cc$" ".h" OUTPUT_VARIABLE headers)

# Before 3.15, protoc accepts `optional` fields only with this flag, which protobuf_generate() of
# CMake 3.22 cannot pass on.
if(Protobuf_VERSION VERSION_LESS 3.15)
  set(protoc_options --experimental_allow_proto3_optional)
endif()
add_custom_command(OUTPUT ${sources} ${headers}
  COMMAND protobuf::protoc ${protoc_options} --proto_path=. --cpp_out=${CMAKE_CURRENT_BINARY_DIR}
          ${schemas}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${schemas} protobuf::protoc
  COMMENT "Generating the protobuf messages"
  VERBATIM)

add_library(covey_proto STATIC ${sources} ${headers})
# One translation unit, so that protobuf's headers and templates are compiled once.
set_target_properties(covey_proto PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# It compiles a third faster, and the bulk of a message, packed numbers and bytes, is only copied.
target_compile_options(covey_proto PRIVATE $<$<CONFIG:Release>:-O1>)
# Generated code counts as a system header: its warnings are not ours.
target_include_directories(covey_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(covey_proto PUBLIC protobuf::libprotobuf-lite)

file(GLOB schemas CONFIGURE_DEPENDS covey/v1/*.proto)

# Generated code counts as a system header: its warnings are not ours.
add_library(covey_proto STATIC ${schemas})
protobuf_generate(TARGET covey_proto IMPORT_DIRS ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(covey_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(covey_proto PUBLIC protobuf::libprotobuf-lite)

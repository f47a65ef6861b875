covey_library(test_support SOURCES data.cc temp_dir.cc)
target_compile_definitions(covey_test_support PRIVATE
  COVEY_BENCH_FOLDER="${PROJECT_SOURCE_DIR}/bench")
